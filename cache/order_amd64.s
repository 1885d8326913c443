#include "textflag.h"

// X0 is the key in every lane, and X1 the modified bit. X2 has the entry that moves into the first
// lane, X3 is all ones after a hit, and X4 gathers the entry that hit.
// STEP leaves in X7 what the ways in X5 become: each has the one before it, up to the hit.
#define STEP \
	MOVO    X5, X6; \
	POR     X1, X6; \
	PCMPEQL X0, X6; \
	MOVO    X6, X7; \
	PAND    X5, X7; \
	POR     X7, X4; \
	MOVO    X6, X7; \
	PSLLO   $4, X7; \
	POR     X7, X6; \
	MOVO    X6, X7; \
	PSLLO   $8, X7; \
	POR     X7, X6; \
	PSHUFD  $0xff, X6, X8; \
	PSLLO   $4, X6; \
	POR     X3, X6; \
	POR     X8, X3; \
	MOVO    X5, X8; \
	PSLLO   $4, X8; \
	POR     X2, X8; \
	MOVO    X5, X7; \
	PXOR    X8, X7; \
	PAND    X6, X7; \
	PXOR    X8, X7

TEXT ·moveToFrontByVectors(SB), NOSPLIT, $0-29
	MOVQ   set+0(FP), SI
	MOVQ   ways+8(FP), CX
	MOVL   key+16(FP), AX
	MOVL   -4(SI)(CX*4), DX
	MOVL   AX, X0
	PSHUFD $0, X0, X0
	PCMPEQL X1, X1
	PSRLL  $31, X1
	DECL   AX
	MOVL   AX, X2
	PXOR   X3, X3
	PXOR   X4, X4

four:
	MOVOU (SI), X5
	STEP
	MOVOU X7, (SI)
	MOVO  X5, X2
	PSRLO $12, X2
	ADDQ  $16, SI
	SUBQ  $4, CX
	CMPQ  CX, $2
	JGT   four
	JLT   done
	MOVQ  (SI), X5
	STEP
	MOVQ  X7, (SI)

done:
	PSHUFD  $0x4e, X4, X5
	POR     X5, X4
	PSHUFD  $0xb1, X4, X5
	POR     X5, X4
	MOVL    X4, AX
	TESTL   AX, AX
	SETNE   hit+28(FP)
	CMOVLEQ DX, AX
	MOVL    AX, pushed+24(FP)
	RET
