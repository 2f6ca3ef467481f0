#define EOS_VARS 10
#define EOS_NUM 24
#define EOS_HLM 452
