/* Two parts of Windows 10 that Wine 8 lacks, in one DLL. Programs written in Rust, such as resvg
   and ruff, need ProcessPrng, and Qt aborts if it cannot ask UISettings for the system's colours. */
#include <windows.h>
#include <ntsecapi.h>

__declspec(dllexport) BOOL ProcessPrng(BYTE *data, SIZE_T size) { return RtlGenRandom(data, size); }

/* A WinRT object is a pointer to a table of methods, whose first six are IInspectable's. */
typedef void **Object;

static HRESULT as_itself(Object *self, REFIID wanted, Object **found) { *found = self; return S_OK; }
static ULONG never_freed(Object *self) { return 1; }

/* Colour 0 is the background, 1 is the text, and the others are shades of the accent. */
static HRESULT get_colour(Object *self, int which, BYTE argb[4]) {
    static const BYTE colours[][4] = {{255, 255, 255, 255}, {255, 0, 0, 0}, {255, 0, 120, 215}};
    memcpy(argb, colours[min(which, 2)], 4);
    return S_OK;
}
static void *settings_methods[] = {as_itself, never_freed, never_freed, 0, 0, 0, get_colour};
static Object settings = settings_methods;

static HRESULT activate(Object *self, Object **made) { *made = &settings; return S_OK; }
static void *factory_methods[] = {as_itself, never_freed, never_freed, 0, 0, 0, activate};
static Object factory = factory_methods;

__declspec(dllexport) HRESULT DllGetActivationFactory(void *name, Object **found) {
    *found = &factory;
    return S_OK;
}
