// A stand-in for what the adapter reads of Athena++'s parsed input file: a list of blocks, each a list of lines.
#pragma once

#include <string>

struct InputLine {
    std::string param_name, param_value;
    InputLine *pnext;
};

struct InputBlock {
    std::string block_name;
    InputLine *pline;
    InputBlock *pnext;
};

struct ParameterInput {
    InputBlock *pfirst_block;
};
