/* Fortran has no way to ask what the processor can do. 0: baseline, 1: AVX2, 2: AVX-512. */
int olmed_instruction_set(void)
{
#ifdef OLMED_X86_KERNELS
    if (!__builtin_cpu_supports("avx2")) {
        return 0;
    }
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
           __builtin_cpu_supports("avx512dq") ? 2 : 1;
#else
    return 0;
#endif
}
