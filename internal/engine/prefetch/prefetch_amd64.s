#include "textflag.h"

TEXT ·line(SB), NOSPLIT, $0-8
	MOVQ p+0(FP), AX
	TESTQ AX, AX
	CMOVQEQ SP, AX
	PREFETCHT0 (AX)
	RET
