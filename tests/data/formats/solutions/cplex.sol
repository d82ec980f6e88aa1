<?xml version = "1.0" encoding="UTF-8" standalone="yes"?>
<CPLEXSolution version="1.2">
 <header
   problemName="plan.lp"
   solutionName="incumbent"
   solutionIndex="-1"
   objectiveValue="2707"
   solutionTypeValue="3"
   solutionTypeString="primal"
   solutionStatusValue="101"
   solutionStatusString="integer optimal solution"
   solutionMethodString="mip"
   primalFeasible="1"
   dualFeasible="1"
   MIPNodes="0"
   MIPIterations="5"
   writeLevel="1"/>
 <quality
   epInt="1.0000000000000001e-05"
   epRHS="9.9999999999999995e-07"
   maxIntInfeas="0"
   maxPrimalInfeas="0"
   maxX="196"
   maxSlack="188.75"/>
 <linearConstraints>
  <constraint name="hours" index="0" slack="188.75"/>
  <constraint name="wood" index="1" slack="0"/>
  <constraint name="demand" index="2" slack="-2"/>
 </linearConstraints>
 <variables>
  <variable name="chairs" index="0" value="196"/>
  <variable name="tables" index="1" value="102"/>
  <variable name="lease" index="2" value="1"/>
  <variable name="stools" index="3" value="40.5"/>
 </variables>
</CPLEXSolution>
