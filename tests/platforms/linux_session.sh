#!/bin/bash
# The stages that lead to a desktop session. linux_session.py starts each in new namespaces.
set -eu

# Runs a command in CHROOT, where the folders in SHARED keep their paths.
in_chroot() {
    local folder
    mount --bind "$CHROOT" "$CHROOT"
    mount -t proc proc "$CHROOT/proc"
    mount --rbind /dev "$CHROOT/dev"
    for folder in tmp run root home dev/shm; do mount -t tmpfs tmpfs "$CHROOT/$folder"; done
    while read -r folder; do
        mkdir -p "$CHROOT$folder"
        mount --bind "$folder" "$CHROOT$folder"
    done <<< "$SHARED"
    exec chroot "$CHROOT" bash "$0" "$@"
}

# What the packages' own setup scripts would have made.
set_up() {
    printf '%s\n' root:x:0:0::/root:/bin/sh nobody:x:65534:65534::/:/bin/sh > /etc/passwd
    printf '%s\n' root:x:0: nogroup:x:65534: > /etc/group
    printf '%032d\n' 1 > /etc/machine-id
    echo '127.0.0.1 localhost' > /etc/hosts
    ln -sf /usr/share/zoneinfo/Etc/UTC /etc/localtime
    rm -rf /usr/share/wallpapers  # the tests know things by their colours
    ln -sf mawk /usr/bin/awk
    glib-compile-schemas /usr/share/glib-2.0/schemas
    update-mime-database /usr/share/mime
    /usr/lib/*/gdk-pixbuf-2.0/gdk-pixbuf-query-loaders --update-cache
    fc-cache
    touch /etc/is-set-up
}

# What a machine offers before anyone logs in: a screen, and a system bus with no services.
boot() {
    [ -e /etc/is-set-up ] || set_up
    ip link set lo up
    mkdir -m 1777 /tmp/.X11-unix /tmp/.ICE-unix
    mkdir -m 700 "$XDG_RUNTIME_DIR"
    mkdir /run/dbus
    chown -R nobody: "$XDG_RUNTIME_DIR" "$HOME"
    cat > /run/bus.conf <<< '<busconfig><listen>unix:path=/run/dbus/system_bus_socket</listen>
        <policy context="default"><allow user="*"/><allow own="*"/>
        <allow send_destination="*"/><allow receive_sender="*"/></policy></busconfig>'
    dbus-daemon --config-file=/run/bus.conf --fork
    Xvfb "$DISPLAY" -screen 0 1280x800x24 -fbdir "$HOME" -nolisten tcp -noreset -ac &
    until xdotool getmouselocation; do sleep 0.1; done
    setpriv --reuid=nobody --regid=nogroup --clear-groups dbus-run-session bash "$0" log_in "$@"
}

log_in() {
    cd
    mkdir -p .config/autostart .local/share/applications bin
    # The desktop starts this once it is up, with the environment that it gives its programs.
    printf '%s\n' '[Desktop Entry]' Type=Application Name=ready \
        'Exec=sh -c "env -0 > env.draft && mv env.draft env"' > .config/autostart/ready.desktop
    export XDG_SESSION_TYPE=$2 LIBGL_ALWAYS_SOFTWARE=1 LP_NUM_THREADS=1
    "$1"
}

plasma() {
    kwriteconfig6 --file startkderc --group General --key systemdBoot false
    kwriteconfig6 --file ksplashrc --group KSplash --key Engine none
    kwriteconfig6 --file kscreenlockerrc --group Daemon --key Autolock false
    kwriteconfig6 --file kdeglobals --group KDE --key AnimationDurationFactor 0
    export QT_QUICK_BACKEND=software
    [ "$XDG_SESSION_TYPE" = wayland ] || KWIN_COMPOSE=N exec startplasma-x11
    # KWin fills the X screen with its own. The copy lacks a capability that a container refuses.
    cp /usr/bin/kwin_wayland .
    printf '#!/bin/sh\nexec ~/kwin_wayland --x11-display %s --width 1280 --height 800 "$@"\n' \
        "$DISPLAY" > bin/kwin_wayland
    chmod +x bin/kwin_wayland
    PATH=$HOME/bin:$PATH KWIN_COMPOSE=Q exec startplasma-wayland
}

gnome() {
    export XDG_CURRENT_DESKTOP=GNOME XDG_SESSION_DESKTOP=gnome MUTTER_DEBUG_DUMMY_MODE_SPECS=1280x800
    gsettings set org.gnome.desktop.interface enable-animations false
    gsettings set org.gnome.desktop.session idle-delay 0
    gsettings set org.gnome.shell welcome-dialog-last-shown-version 999
    mkdir -p .config/gnome-session/sessions
    printf '%s\n' '[GNOME Session]' Name=shell 'RequiredComponents=org.gnome.Shell;' \
        > .config/gnome-session/sessions/shell.session
    if [ "$XDG_SESSION_TYPE" = wayland ]; then
        sed '/^Exec=/s/$/ --nested --wayland/' /usr/share/applications/org.gnome.Shell.desktop \
            > .local/share/applications/org.gnome.Shell.desktop
    fi
    exec gnome-session --disable-acceleration-check --session=shell
}

"$@"
