<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-seirgui-scenario">
    <comment>seirgui scenario</comment>
    <sub-class-of type="text/plain"/>
    <icon name="seirgui"/>
    <glob pattern="*.seir"/>
  </mime-type>
  <mime-type type="application/x-seirgui-lesson">
    <comment>seirgui lesson</comment>
    <sub-class-of type="text/plain"/>
    <icon name="seirgui"/>
    <glob pattern="*.lesson"/>
  </mime-type>
  <mime-type type="application/x-seirgui-lesson-draft">
    <comment>seirgui lesson draft</comment>
    <sub-class-of type="text/plain"/>
    <icon name="seirgui"/>
    <glob pattern="*.lessondraft"/>
  </mime-type>
</mime-info>
