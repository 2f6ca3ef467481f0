#include "stand_ins.H"
