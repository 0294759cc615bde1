/* The direct method for a search from a nest, with the step of direct.c. Each run empties the
 * field, puts all walkers on (0, 0), and ends when one random target is found.
 *
 * It is compiled and called like direct.c, and prints the same JSON.
 */
#define main steady_main
#include "direct.c"
#undef main

int main(int argc, char **argv) {
    if (argc != 8) return fprintf(stderr, "usage: direct_nest L N beta l_p D_c alpha_c seconds\n"), 2;
    L = atoi(argv[1]), N = atoi(argv[2]), beta = atof(argv[3]), bias = 3 * atof(argv[4]) - 4;
    set_taps(atof(argv[5]), atof(argv[6]));
    int W = L + 2 * reach, margin = (reach + 1) * W + 128;
    wide = calloc(2 * (L * W + 2 * margin), sizeof *wide);
    c = wide + margin, tall = c + L * W + 2 * margin;
    x = calloc(3 * N, sizeof *x), y = x + N, heading = y + N;

    double n = 0, sum = 0, squares = 0, start = now();
    do {
        memset(c, 0, L * W * sizeof *c);
        for (int i = 0; i < N; i++) x[i] = y[i] = 0, heading[i] = uniform() * 4;
        int tx = uniform() * L, ty = uniform() * L;
        double t = 0;
        for (; !found(tx, ty); t++) step();
        n++, sum += t, squares += t * t;
    } while (now() - start < atof(argv[7]));
    double seconds = now() - start, mean = sum / n, variance = (squares / n - mean * mean) / (n - 1);
    printf("{\"mfpt\": %g, \"mfpt_se\": %g, \"searches\": %g, \"ns_per_step\": %g, \"cost\": %g}\n",
           mean, sqrt(variance), n, 1e9 * seconds / sum, variance / (mean * mean) * seconds);
}
