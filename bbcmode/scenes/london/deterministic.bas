type%=9:best=1
  IF converted>best THEN type%=10:best=converted
  IF terraced>best THEN type%=11:best=terraced
  IF detached>best THEN type%=12
=type%
