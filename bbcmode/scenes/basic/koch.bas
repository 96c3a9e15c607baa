REM Koch's snowflake
MODE 1:VDU 23,1,0;0;0;0;
level%=4:size=840:bump=60
x=640-size/2:y=512+size*0.29:heading=0
MOVE x,y:GCOL 0,2
FOR side%=1 TO 3
  PROCedge(size,level%):heading=heading-120
NEXT
END
:
REM An edge is four smaller edges.
DEF PROCedge(length,depth%)
  IF depth%=0 THEN PROCforward(length):ENDPROC
  length=length/(2+2*COS(RAD(bump)))
  PROCedge(length,depth%-1):heading=heading+bump
  PROCedge(length,depth%-1):heading=heading-2*bump
  PROCedge(length,depth%-1):heading=heading+bump
  PROCedge(length,depth%-1)
ENDPROC
:
DEF PROCforward(length)
  x=x+length*COS(RAD(heading))
  y=y+length*SIN(RAD(heading))
  DRAW x,y
ENDPROC
