/* Hub-height wind for four records from a buoy.
 *
 *     cc solve.c $(pkg-config --cflags --libs shearwater) -o solve && ./solve
 */
#include <math.h>
#include <shearwater/shearwater.h>
#include <stdio.h>

enum { COUNT = 4 };

int main(void) {
    const double wind[COUNT] = {8, 7, 2, NAN};
    const double air[COUNT] = {280, 286, 288, 285}, sea[COUNT] = {284, 284, 282, 284};
    const double humidity[COUNT] = {0.7, 0.85, 0.9, 0.8};
    const shearwater_input inputs[] = {{"wind_speed", 10, wind},
                                       {"air_temperature", 10, air},
                                       {"relative_humidity", 10, humidity},
                                       {"sea_temperature", 0, sea}};
    double inverse_length[COUNT], hub_wind[COUNT];
    const shearwater_output outputs[] = {{"inverse_obukhov_length", 0, inverse_length},
                                         {"wind_speed", 150, hub_wind}};
    int32_t flags[COUNT];
    char message[SHEARWATER_MESSAGE_SIZE];

    shearwater_recipe *recipe = shearwater_recipe_new();
    int status = shearwater_recipe_set(recipe, "roughness", "charnock", message);
    if (status == SHEARWATER_OK)
        status = shearwater_solve(recipe, COUNT, inputs, sizeof inputs / sizeof *inputs, outputs,
                                  sizeof outputs / sizeof *outputs, flags, message);
    shearwater_recipe_free(recipe);
    if (status != SHEARWATER_OK) {
        fprintf(stderr, "%s\n", message);
        return 1;
    }

    printf("%s\n   U10    10/L   U150  flag\n", message);
    for (int i = 0; i < COUNT; i++)
        printf("%6.2f %7.3f %6.2f %5d\n", wind[i], 10 * inverse_length[i], hub_wind[i], (int)flags[i]);
    return 0;
}
