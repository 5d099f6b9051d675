<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
 <mime-type type="application/x-relgui">
  <comment>relgui project</comment>
  <comment xml:lang="ru">Проект relgui</comment>
  <sub-class-of type="application/json"/>
  <icon name="relgui"/>
  <glob pattern="*.rbd"/>
 </mime-type>
</mime-info>
