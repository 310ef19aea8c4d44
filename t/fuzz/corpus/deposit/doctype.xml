<!DOCTYPE deposit [<!ENTITY a "BAD">]>
<deposit>&a;</deposit>
