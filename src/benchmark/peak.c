/* What one core can do: prints the GFLOP/s of fused multiply-adds that never leave the registers. */
#include <stdio.h>
#include <time.h>

#ifdef __AVX512F__
#define BYTES 64
#else
#define BYTES 32
#endif
#define CHAINS 12
#define STEPS 200000000L

typedef float lanes __attribute__((vector_size(BYTES)));

int main(int argc, char **argv) {
  (void)argv;
  lanes sums[CHAINS], zero = {0}, factor = zero + 0.5f * argc, term = zero + 0.25f;
  for (int c = 0; c < CHAINS; c++) sums[c] = zero + (float)(c * argc);
  clock_t start = clock();
  for (long step = 0; step < STEPS; step++)
    for (int c = 0; c < CHAINS; c++) sums[c] = sums[c] * factor + term;
  double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
  for (int c = 1; c < CHAINS; c++) sums[0] += sums[c];
  printf("%.0f\n", 2e-9 * STEPS * CHAINS * (BYTES / 4) / seconds);
  return sums[0][0] < 0;
}
