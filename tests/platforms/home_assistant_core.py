"""Runs Home Assistant's core with only MQTT, and prints each change of a sensor as JSON.

It runs in Home Assistant's own environment, as `python home_assistant_core.py FOLDER PORT`, with
the broker's port on loopback. The `hass` command would also start the front end.
"""

import asyncio
import json
import logging
import sys

from homeassistant import bootstrap, config_entries, core, loader
from homeassistant.setup import async_setup_component


@core.callback
def print_change(event):
    name, new = event.data["entity_id"], event.data["new_state"]
    if name.startswith("sensor."):
        print(json.dumps([name, new and new.state]), flush=True)


async def serve(folder, broker_port):
    home = core.HomeAssistant(folder)
    home.config.skip_pip = True
    loader.async_setup(home)
    # MQTT wants these only to upload certificates. Started, they would look at the real network.
    home.config.components.update({"http", "file_upload"})
    home.config_entries = config_entries.ConfigEntries(home, {})
    await bootstrap.async_load_base_functionality(home)
    home.bus.async_listen("state_changed", print_change)
    for component in ("homeassistant", "mqtt"):
        assert await async_setup_component(home, component, {}), component
    await home.async_start()
    flows = home.config_entries.flow
    form = await flows.async_init("mqtt", context={"source": "user"})
    await flows.async_configure(form["flow_id"], {"broker": "127.0.0.1", "port": broker_port})
    await asyncio.Event().wait()


logging.basicConfig(level=logging.WARNING)
asyncio.run(serve(sys.argv[1], int(sys.argv[2])))
