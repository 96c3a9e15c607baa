REM Barnsley's fern, by the chaos game
MODE 4:VDU 23,1,0;0;0;0;19,1,2;0;
points%=20000:x=0:y=0
DIM a(3),b(3),c(3),d(3),f(3),upTo(3)
FOR m%=0 TO 3
  READ a(m%),b(m%),c(m%),d(m%),f(m%),upTo(m%)
NEXT
FOR hop%=1 TO points%
  luck=RND(1):m%=-1
  REPEAT m%=m%+1:UNTIL luck<upTo(m%)
  newX=a(m%)*x+b(m%)*y
  y=c(m%)*x+d(m%)*y+f(m%):x=newX
  PLOT 69,620+130*x,10+100*y
NEXT
END
:
REM The rest of the fern, two leaves, a stem
DATA 0.85,0.04,-0.04,0.85,1.6,0.85
DATA 0.2,-0.26,0.23,0.22,1.6,0.92
DATA -0.15,0.28,0.26,0.24,0.44,0.99
DATA 0,0,0,0.16,0,1
