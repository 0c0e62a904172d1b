/* The calls that hidapi takes from cfgmgr32.dll. Wine 8 lacks one of them, and its list of device
   interfaces is a stub, so this makes the list with SetupAPI. */
#include <windows.h>
#include <setupapi.h>

#define EXPORT __declspec(dllexport) DWORD WINAPI
enum { DONE = 0, FAILED = 0x13, TOO_SMALL = 0x1a };

/* Returns the length that the list needs, and fills in as much as there is room for. */
static ULONG list_interfaces(GUID *class, WCHAR *list, ULONG room) {
    HDEVINFO devices = SetupDiGetClassDevsW(class, NULL, NULL, DIGCF_PRESENT | DIGCF_DEVICEINTERFACE);
    SP_DEVICE_INTERFACE_DATA found = {.cbSize = sizeof found};
    union { SP_DEVICE_INTERFACE_DETAIL_DATA_W detail; BYTE space[2048]; } buffer;
    ULONG length = 0;
    for (DWORD i = 0; SetupDiEnumDeviceInterfaces(devices, NULL, class, i, &found); i++) {
        buffer.detail.cbSize = sizeof buffer.detail;
        if (!SetupDiGetDeviceInterfaceDetailW(devices, &found, &buffer.detail, sizeof buffer, NULL, NULL))
            continue;
        ULONG end = length + lstrlenW(buffer.detail.DevicePath) + 1;
        if (end < room)
            lstrcpyW(list + length, buffer.detail.DevicePath);
        length = end;
    }
    SetupDiDestroyDeviceInfoList(devices);
    if (length < room)
        list[length] = 0;
    return length + 1;
}

EXPORT CM_Get_Device_Interface_List_SizeW(ULONG *length, GUID *class, void *device, ULONG flags) {
    *length = list_interfaces(class, NULL, 0);
    return DONE;
}

EXPORT CM_Get_Device_Interface_ListW(GUID *class, void *device, WCHAR *list, ULONG room, ULONG flags) {
    return list_interfaces(class, list, room) > room ? TOO_SMALL : DONE;
}

/* hidapi uses these only for details that it can do without. */
EXPORT CM_Locate_DevNodeW(void) { return FAILED; }
EXPORT CM_Get_Parent(void) { return FAILED; }
EXPORT CM_Get_DevNode_PropertyW(void) { return FAILED; }
EXPORT CM_Get_Device_Interface_PropertyW(void) { return FAILED; }
