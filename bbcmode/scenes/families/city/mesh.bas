REM {title}
REM After Batty and Longley (1986)
REM A reconstruction, made by bbcmode
MODE 2
level%={level}:seed%={seed}:roughness={roughness}
radius={radius}:wedge=PI/5
slide={slide}*roughness:swing={swing}*roughness
{clustering}
VDU 23,1,0;0;0;0;
PROCprepare
VDU 29,{origin_x};{origin_y};
discard%=RND(-seed%)
FOR sector%=0 TO 9
  PROCsector(wedge*sector%,wedge*(sector%+1))
NEXT
{afterwards}
REM Wait for a key. S saves the screen.
*FX 15
IF INSTR("Ss",GET$) THEN *SAVE SCREEN FFFF3000+5000
MODE 7
END
:
DEF PROCsector(start,finish)
  {sector_luck}
  PROCzone(level%+1,0,0,radius*COS(start),radius*SIN(start),radius*COS(finish),radius*SIN(finish))
ENDPROC
:
DEF PROCzone(splits%,ax,ay,bx,by,cx,cy)
  {zone_luck}
  IF splits%=0 THEN PROCpaint ELSE PROCdivide
ENDPROC
:
REM Neighbours each draw their own
REM midpoint, which leaves fissures.
DEF PROCdivide
  LOCAL px,py,qx,qy,rx,ry
  PROCmidpoint(ax,ay,bx,by):px=midX:py=midY
  PROCmidpoint(bx,by,cx,cy):qx=midX:qy=midY
  PROCmidpoint(cx,cy,ax,ay):rx=midX:ry=midY
  PROCzone(splits%-1,ax,ay,px,py,rx,ry)
  PROCzone(splits%-1,px,py,bx,by,qx,qy)
  PROCzone(splits%-1,rx,ry,qx,qy,cx,cy)
  PROCzone(splits%-1,px,py,qx,qy,rx,ry)
ENDPROC
:
DEF PROCmidpoint(x,y,toX,toY)
  LOCAL along,turn,dx,dy,sine,cosine
  along=0.5+slide*(RND(1)-0.5)
  turn=swing*(RND(1)-0.5)
  dx=along*(toX-x):dy=along*(toY-y)
  sine=SIN(turn):cosine=COS(turn)
  midX=x+dx*cosine-dy*sine
  midY=y+dx*sine+dy*cosine
ENDPROC
:
DEF PROCpaint
  GCOL 0,FNcolour((ax+bx+cx)/3,(ay+by+cy)/3)
  MOVE ax,ay:MOVE bx,by:PLOT 85,cx,cy
ENDPROC
:
{hierarchy}{routines}
