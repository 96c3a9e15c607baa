REM A tree is a trunk and two trees
MODE 1:VDU 23,1,0;0;0;0;19,2,2;0;19,1,3;0;
level%=9:shrink=0.75:spread=0.45:wind=0.4
PROCtree(640,20,PI/2,250,level%)
END
:
DEF PROCtree(x,y,angle,length,depth%)
  IF depth%<3 THEN GCOL 0,2 ELSE GCOL 0,1
  MOVE x,y
  x=x+length*COS(angle):y=y+length*SIN(angle)
  DRAW x,y
  IF depth%=0 THEN ENDPROC
  PROCtree(x,y,FNbent(angle+spread),length*shrink,depth%-1)
  PROCtree(x,y,FNbent(angle-spread),length*shrink,depth%-1)
ENDPROC
:
DEF FNbent(angle)=angle+wind*(RND(1)-0.5)
