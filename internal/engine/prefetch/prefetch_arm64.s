#include "textflag.h"

TEXT ·line(SB), NOSPLIT, $0-8
	MOVD p+0(FP), R0
	MOVD RSP, R1
	CMP $0, R0
	CSEL EQ, R1, R0, R0
	PRFM (R0), PLDL1KEEP
	RET
