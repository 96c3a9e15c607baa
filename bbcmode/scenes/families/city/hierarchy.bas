REM Ours: a zone may keep its
REM parent's random number.
DEF PROCluck
  IF RND(1)<clustering THEN luck(splits%)=luck(splits%+1) ELSE luck(splits%)=RND(1)
ENDPROC
:
