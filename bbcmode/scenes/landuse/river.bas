:
DEF PROCriver
  LOCAL bend%,x%,y%,toX%,toY%
  GCOL 0,river%:READ x%,y%
  FOR bend%=2 TO {bends}
    READ toX%,toY%
    MOVE x%,y%:DRAW toX%,toY%
    MOVE x%,y%+4:DRAW toX%,toY%+4
    x%=toX%:y%=toY%
  NEXT
ENDPROC
{data}
