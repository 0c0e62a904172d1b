<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.chargemon.chargemon</id>
  <name>chargemon</name>
  <summary>Watch a USB battery charger from the tray</summary>
  <metadata_license>MIT</metadata_license>
  <project_license>MIT</project_license>
  <developer_name>The chargemon developers</developer_name>
  <description>
    <p>
      A monitor for Holtek's HT82A620R reference charger for two AA or AAA cells. It shows both
      slots in a window and in the tray, tells you when a cell is full, draws the charge curves
      and keeps a history.
    </p>
    <p>A simulated charger is included, so it works without hardware. It is not a Holtek product.</p>
  </description>
  <launchable type="desktop-id">chargemon.desktop</launchable>
  <provides>
    <binary>chargemon</binary>
    <binary>vcharger</binary>
    <modalias>usb:v04D9pE001d*</modalias>
  </provides>
  <content_rating type="oars-1.1"/>
</component>
