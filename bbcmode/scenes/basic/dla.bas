REM Diffusion-limited aggregation. There
REM is no array: the screen is the city.
MODE 1:VDU 23,1,0;0;0;0;29,640;512;
walkers%=1400:reach=0
GCOL 0,3:PLOT 69,0,0
FOR walker%=1 TO walkers%
  PROClaunch
  REPEAT PROCwander:UNTIL FNtouching
  GCOL 0,3-3*walker% DIV (walkers%+1)
  PLOT 69,X%,Y%
  IF far>reach THEN reach=far
NEXT
END
:
REM A pixel is 4 units each way.
DEF PROClaunch
  X%=0:Y%=0:PROCleap(reach+12)
ENDPROC
:
DEF PROCleap(length)
  LOCAL angle:angle=2*PI*RND(1)
  X%=X%+4*INT(length*COS(angle)/4+0.5)
  Y%=Y%+4*INT(length*SIN(angle)/4+0.5)
  far=SQR(X%*X%+Y%*Y%)
ENDPROC
:
REM Out in the open it can take long steps.
DEF PROCwander
  IF far>3*reach+99 THEN PROClaunch:ENDPROC
  IF far>reach+20 THEN PROCleap(far-reach-12):ENDPROC
  IF RND(2)=1 THEN X%=X%+8*RND(2)-12 ELSE Y%=Y%+8*RND(2)-12
  far=SQR(X%*X%+Y%*Y%)
ENDPROC
:
DEF FNtouching
  IF far>reach+8 THEN =FALSE
=POINT(X%-4,Y%)>0 OR POINT(X%+4,Y%)>0 OR POINT(X%,Y%-4)>0 OR POINT(X%,Y%+4)>0
