<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-seirgui-scenario">
    <comment>seirgui scenario</comment>
    <sub-class-of type="text/plain"/>
    <icon name="seirgui"/>
    <glob pattern="*.seir"/>
  </mime-type>
</mime-info>
