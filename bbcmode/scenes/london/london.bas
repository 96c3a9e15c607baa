REM Colours 1-7 are ages; 8 is vacant
REM and 9-12 are house types.
DEF PROCprepare
  LOCAL colour%,shown%
  scale={units_per_km}:REM units to a km
  DIM ages%(7)
  FOR colour%=1 TO 7:READ ages%(colour%):NEXT
  FOR colour%=8 TO 12:READ shown%:VDU 19,colour%,shown%;0;:NEXT
  *LOAD AGES FFFF3000
ENDPROC
DATA {ages}
DATA {physical_colours}
:
REM The screen is the only data. Odds
REM are against a purpose-built flat.
DEF FNcolour(x,y)
  LOCAL found%,age,km,converted,terraced,detached,{choice_locals}
  {draw}
  found%=POINT(x,y)
  IF found%>7 THEN =found%
  IF found%<1 THEN =8
  age=ages%(found%):km=SQR(x*x+y*y)/scale
  {odds}
  {choice}
