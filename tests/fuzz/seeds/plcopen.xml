<project xmlns="http://www.plcopen.org/xml/tc6_0201"><types><dataTypes>
<dataType name="Row"><baseType><array><dimension lower="0" upper="2"/><baseType><subrangeSigned>
<range lower="-1" upper="1"/><baseType><INT/></baseType></subrangeSigned></baseType></array></baseType>
<initialValue><arrayValue><value repetitionValue="2"><simpleValue value="1"/></value></arrayValue></initialValue></dataType>
<dataType name="Mode"><baseType><enum><values><value name="Idle" value="3"/></values></enum></baseType></dataType>
<dataType name="Tag"><baseType><struct><variable name="text"><type><string length="4"/></type></variable></struct></baseType></dataType>
</dataTypes><pous><pou name="Main" pouType="program"><interface><localVars>
<variable name="go" address="%IX0.0"><type><BOOL/></type></variable>
<variable name="row"><type><derived name="Row"/></type></variable>
<variable name="tag"><type><derived name="Tag"/></type><initialValue><structValue>
<value member="text"><simpleValue value="'on'"/></value></structValue></initialValue></variable></localVars></interface>
<body><ST><xhtml>IF go &amp; row[0] &#62; 0 THEN<br/>row[1] := 0; END_IF;</xhtml></ST></body></pou>
<pou name="Drawn" pouType="function"><interface><returnType><BOOL/></returnType></interface><body><FBD/></body></pou>
</pous></types><instances><configurations><configuration name="C"><resource name="R">
<task name="T" interval="PT0.02S" priority="1"><pouInstance name="p" typeName="Main"/></task>
</resource></configuration></configurations></instances></project>
