REM Diffusion-limited aggregation, with the
REM walk near the city in machine code.
MODE 1:VDU 23,1,0;0;0;0;29,640;512;
IF HIMEM>&3000 THEN PRINT "This reads the screen's memory, so it cannot use a second processor.":END
walkers%=1400:reach=0
PROCtables:PROCassemble
GCOL 0,3:PLOT 69,0,0
FOR walker%=1 TO walkers%
  PROClaunch
  REPEAT UNTIL FNwander
  GCOL 0,3-3*walker% DIV (walkers%+1)
  PLOT 69,X%,Y%
  IF far>reach THEN reach=far
  IF reach>470 THEN walker%=walkers%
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
REM Returns TRUE if the walker has stuck.
DEF FNwander
  IF far>3*reach+99 THEN PROClaunch:=FALSE
  IF far>reach+20 THEN PROCleap(far-reach-12):=FALSE
  ?column=128+X%/4:?row=128-Y%/4
  !limit=(reach/4+5)*(reach/4+5)
  R%=USR(walk) AND 255
  X%=4*(?column-128):Y%=4*(128-?row)
  far=SQR(X%*X%+Y%*Y%)
=R%<>0
:
REM Each row's address, and each distance's square.
DEF PROCtables
  DIM rowlow% 255,rowhigh% 255,squarelow% 255,squarehigh% 255
  FOR I%=1 TO 255
    A%=&3040+(I%-1) DIV 8*640+(I%-1) MOD 8
    rowlow%?I%=A%:rowhigh%?I%=A% DIV 256
    A%=(I%-128)*(I%-128)
    squarelow%?I%=A%:squarehigh%?I%=A% DIV 256
  NEXT
ENDPROC
:
DEF PROCassemble
  column=&70:row=&71:pointer=&72:limit=&74:seed=&78
  !seed=RND OR 1:DIM code% 160
  FOR pass%=0 TO 2 STEP 2:P%=code%
  [OPT pass%
  \ Walk until stuck, or return A=0 at the limit.
  .walk JSR random:LDA #0:ROL A:TAX
    JSR random:BCC back
    INC column,X:BCS measure
  .back DEC column,X
  .measure LDX column:LDY row:CLC
    LDA squarelow%,X:ADC squarelow%,Y:STA pointer
    LDA squarehigh%,X:ADC squarehigh%,Y:STA pointer+1
    LDA limit:CMP pointer:LDA limit+1:SBC pointer+1
    LDA #0:BCC done
    DEX:JSR pixel:BNE done
    INX:INX:JSR pixel:BNE done
    DEX:DEY:JSR pixel:BNE done
    INY:INY:JSR pixel:BEQ walk
  .done RTS
  \ Read the pixel at X,Y into A.
  .pixel TXA:AND #&FC:ASL A:PHA
    LDA rowhigh%,Y:ADC #0:STA pointer+1
    PLA:ADC rowlow%,Y:STA pointer
    BCC mask:INC pointer+1
  .mask STX &7C:TXA:AND #3:TAX:LDA masks,X
    LDX #0:AND (pointer,X):LDX &7C:CMP #0:RTS
  .masks EQUD &11224488
  \ Put a random bit in the carry.
  .random ASL seed:ROL seed+1:ROL seed+2:ROL seed+3
    BCC shifted:LDA seed:EOR #&C5:STA seed
  .shifted RTS
  ]:NEXT
ENDPROC
