DEF PROCprepare
  commercial%=4:residential%=1:open%=2:river%=6
ENDPROC
:
REM Commerce has the first claim, then
REM housing, then open space.
DEF FNcolour(x,y)
  LOCAL d,commercial,residential,open,draw%
  d=SQR(x*x+y*y)
  {profiles}
  draw%={draw}
  IF draw%<=commercial*1000 THEN =commercial%
  IF draw%<=(commercial+residential)*1000 THEN =residential%
  IF draw%<=(commercial+residential+open)*1000 THEN =open%
=0
