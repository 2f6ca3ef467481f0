Eos += eos_eostabData.o
