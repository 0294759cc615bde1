/* The direct method for a search from a nest, with the step of direct.c. Each run empties the
 * field, puts all walkers on (0, 0), and ends when one random target is found.
 *
 * It is compiled like direct.c, and prints the same JSON.
 *   ./direct_nest L N beta l_p D_c alpha_c sequential seed seconds
 */
#define main steady_main
#include "direct.c"
#undef main

/* The sequential update: each walker deposits as it lands, and later ones sense that. */
static void step_in_turn(void) {
    int W = L + 2 * reach;
    spread();
    for (int i = 0; i < N; i++) {
        float w[4], top = -1e30f, total = 0;
        for (int k = 0; k < 4; k++) {
            w[k] = -beta * c[wrap(x[i] + DX[k]) * W + wrap(y[i] + DY[k])];
            top = fmaxf(top, w[k]);
        }
        for (int k = 0; k < 4; k++) w[k] = expf(fmaxf(w[k] - top, -80));
        w[heading[i]] *= 1 + bias;
        for (int k = 0; k < 4; k++) w[k] = total += w[k];
        float u = uniform() * total;
        int k = (u >= w[0]) + (u >= w[1]) + (u >= w[2]);
        heading[i] = k, x[i] = wrap(x[i] + DX[k]), y[i] = wrap(y[i] + DY[k]);
        c[x[i] * W + y[i]] += 1;
    }
}

int main(int argc, char **argv) {
    if (argc != 10) return fprintf(stderr, "usage: see the top of direct_nest.c\n"), 2;
    int sequential = atoi(argv[7]);
    state += (uint64_t)atoi(argv[8]) << 40;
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
        c[0] = sequential ? N : 0;
        int tx = uniform() * L, ty = uniform() * L;
        double t = 0;
        for (; !found(tx, ty); t++) sequential ? step_in_turn() : step();
        n++, sum += t, squares += t * t;
    } while (now() - start < atof(argv[9]));
    double seconds = now() - start, mean = sum / n, variance = (squares / n - mean * mean) / (n - 1);
    printf("{\"mfpt\": %g, \"mfpt_se\": %g, \"searches\": %g, \"ns_per_step\": %g, \"cost\": %g}\n",
           mean, sqrt(variance), n, 1e9 * seconds / sum, variance / (mean * mean) * seconds);
}
