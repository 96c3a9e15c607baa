draw=draw*(1+converted+terraced+detached)
  IF draw<1 THEN =9
  IF draw<1+converted THEN =10
  IF draw<1+converted+terraced THEN =11
=12
