<!-- A fault tree: three pumps with a common cause, two supplies, and a shared controller. -->
<opsa-mef>
  <define-fault-tree name="cooling">
    <define-gate name="no-cooling">
      <or>
        <basic-event name="controller"/>
        <atleast min="2">
          <gate name="train-a"/>
          <gate name="train-b"/>
          <gate name="train-c"/>
        </atleast>
      </or>
    </define-gate>
    <define-gate name="train-a">
      <or><event name="pump-a"/><event name="bus-1"/></or>
    </define-gate>
    <define-gate name="train-b">
      <or><event name="pump-b"/><event name="bus-2"/></or>
    </define-gate>
    <define-gate name="train-c">
      <or>
        <event name="pump-c"/>
        <and><event name="bus-1"/><event name="bus-2"/></and>
        <house-event name="c-in-maintenance"/>
      </or>
    </define-gate>
    <define-CCF-group name="pumps" model="beta-factor">
      <members>
        <basic-event name="pump-a"/>
        <basic-event name="pump-b"/>
        <basic-event name="pump-c"/>
      </members>
      <distribution>
        <Weibull>
          <float value="5e4"/><float value="1.5"/><float value="0"/><system-mission-time/>
        </Weibull>
      </distribution>
      <factor level="3"><float value="0.05"/></factor>
    </define-CCF-group>
  </define-fault-tree>
  <model-data>
    <define-house-event name="c-in-maintenance"><constant value="false"/></define-house-event>
    <define-parameter name="bus-rate"><float value="1e-5"/></define-parameter>
    <define-basic-event name="bus-1">
      <exponential><parameter name="bus-rate"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-basic-event name="bus-2">
      <exponential><parameter name="bus-rate"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-basic-event name="controller">
      <exponential><float value="2e-8"/><system-mission-time/></exponential>
    </define-basic-event>
  </model-data>
</opsa-mef>
