/* COARE's cool skin (Fairall et al. 1996), in the form that NOAA's program and pycoare give it; the paper was
 * not consulted. The heat that leaves the sea, Q in W/m2, is conducted through a film d metres thick, whose
 * top is therefore Q d / 0.6 kelvin cooler than the water below. For water of salinity 35, above -3.2 C. */
#include "physics/kernel/solver.h"

#define WATER_DENSITY ((scalar)1022)
#define WATER_CAPACITY ((scalar)4000)
#define WATER_VISCOSITY ((scalar)1e-6)
#define CONDUCTIVITY ((scalar)0.6)
#define EMISSIVITY ((scalar)0.97)
#define COARE_GAS_CONSTANT ((scalar)287.1)
enum { MOST_PASSES = 20 };

/* In 3.5 a constant; in 3.6 as pycoare has it, for the noon sun of the equinox. */
static scalar albedo(const block *b) {
    const double latitude = isnan(b->records->latitude) ? 45 : b->records->latitude;
    if (b->recipe->stability == SW_STABILITY_COARE35)
        return (scalar)0.055;
    return (scalar)(0.037 / (1.1 * pow(fabs(cos(latitude * M_PI / 180)), 1.4) + 0.15));
}

void ISA(start_cool_skin)(block *b, const air_block *air) {
    const float *const *lower = b->records->lower;
    const scalar absorbed = 1 - albedo(b), lapse = b->gravity / COARE_HEAT_CAPACITY * b->heat_height;
    cool_skin *skin = &b->skin;
    for (size_t v = 0; v < b->vectors; v++) {
        const real water = load(lower[SW_SEA_TEMPERATURE], v), celsius = water - FREEZING,
                   kelvin = water + 0.01f;
        const real emitted = EMISSIVITY * 5.67e-8f * kelvin * kelvin * kelvin,
                   temperature = air->temperature[v] + 0.01f;
        skin->density[v] = load_or(lower[SW_PRESSURE], v, REAL(STANDARD_PRESSURE)) /
                           (COARE_GAS_CONSTANT * virtual_temperature(temperature, air->humidity[v]));
        skin->latent_heat[v] = multiply_add(-2370, celsius, 2.501e6f);
        skin->expansion[v] = 2.1e-5f * power(maximum(celsius + 3.2f, 1e-3f), 0.79f);
        skin->drying[v] =
            0.622f / COARE_GAS_CONSTANT * skin->latent_heat[v] * b->sea_humidity[v] / (kelvin * kelvin);
        skin->sunlight[v] = absorbed * maximum(load(lower[SW_SHORTWAVE_DOWN], v), 0);
        skin->longwave[v] = multiply_add(emitted, kelvin, -EMISSIVITY * load(lower[SW_LONGWAVE_DOWN], v));
        skin->longwave_slope[v] = 4 * emitted;
        skin->warmer[v] = air->temperature[v] - water + lapse;
        skin->moister[v] = air->humidity[v] - b->sea_humidity[v];
        skin->per_kelvin[v] = KARMAN * KARMAN * b->gravity / temperature;
        skin->thickness[v] = REAL(1e-3f);
        skin->cooling[v] = REAL(0);
    }
}

/* What the film's balance needs at the present u* and 1/L. Each flux is linear in the cooling. */
typedef struct {
    real loss,
        loss_slope; /* long wave, sensible and latent heat: W/m2 with no cooling, and less this for each K */
    real salting,
        salting_slope; /* the buoyancy that evaporation takes by leaving salt, in the units of al Q */
    real viscous;      /* nu_w over the water's u*, m */
    real convective;   /* C / u*^4 */
} film;

SW_INLINE film film_at(const block *b, size_t v, real heat_resistance, real moisture_resistance) {
    const cool_skin *skin = &b->skin;
    const scalar conduction = WATER_DENSITY * WATER_VISCOSITY;
    const real slowness = b->slowness[v], density = skin->density[v];
    const real exchange = KARMAN * density / (slowness * heat_resistance * moisture_resistance);
    const real sensible = COARE_HEAT_CAPACITY * exchange * moisture_resistance,
               vapour = exchange * heat_resistance;
    const real evaporation = -vapour * skin->moister[v], evaporation_slope = vapour * skin->drying[v];
    const real stillness = slowness * slowness / density; /* 1/stress */
    return (film){multiply_add(skin->latent_heat[v], evaporation,
                               multiply_add(-sensible, skin->warmer[v], skin->longwave[v])),
                  multiply_add(skin->latent_heat[v], evaporation_slope, sensible + skin->longwave_slope[v]),
                  0.026f * WATER_CAPACITY * evaporation,
                  0.026f * WATER_CAPACITY * evaporation_slope,
                  WATER_VISCOSITY * square_root(WATER_DENSITY * stillness),
                  16 * WATER_CAPACITY * conduction * conduction * conduction / (CONDUCTIVITY * CONDUCTIVITY) *
                      b->gravity * stillness * stillness};
}

/* The share of the sunlight that a film absorbs. For d from 0.1 to 10 mm. */
SW_INLINE real absorbed_share(real thickness) {
    return multiply_add(11, thickness, 0.065f) -
           6.6e-5f * (1 - exponential(thickness * (-1 / 8e-4f))) / thickness;
}

/* K. `loss` is the film's with no cooling. */
SW_INLINE real cooling_of(const film *f, real loss, real thickness) {
    return loss * thickness / multiply_add(f->loss_slope, thickness, CONDUCTIVITY);
}

/* Saunders' six viscous lengths, and fewer where the cooled water sinks: 6/(1 + (C B / u*^4)^0.75)^0.333.
 * Where it does not, the film is at most 0.01 m thick. The three loops are apart so that their long chains
 * overlap. */
static void thicken_films(cool_skin *skin, const film *films, worklist *open) {
    real loss[VECTORS], sinking[VECTORS], thinning[VECTORS];
    const size_t count = open->count;
    for (size_t i = 0; i < count; i++) {
        const size_t v = open->vector[i];
        const film *f = &films[v];
        loss[i] = multiply_add(-skin->sunlight[v], absorbed_share(skin->thickness[v]), f->loss);
        const real cooling = cooling_of(f, loss[i], skin->thickness[v]);
        sinking[i] =
            f->convective * multiply_add(skin->expansion[v], multiply_add(-f->loss_slope, cooling, loss[i]),
                                         multiply_add(-f->salting_slope, cooling, f->salting));
    }
    for (size_t i = 0; i < count; i++) {
        const real root = square_root(clamp(sinking[i], 0, 1e20f));
        thinning[i] = rough_logarithm(multiply_add(root, square_root(root), 1));
    }
    for (size_t i = 0; i < count; i++) {
        const size_t v = open->vector[i];
        const real before = skin->thickness[v], viscous = 6 * films[v].viscous;
        const real thickness = choose(greater(sinking[i], 0), viscous * exponential(-0.333f * thinning[i]),
                                      minimum(viscous, 0.01f));
        skin->thickness[v] = choose(open->lanes[i], thickness, before);
        skin->cooling[v] =
            choose(open->lanes[i], cooling_of(&films[v], loss[i], thickness), skin->cooling[v]);
        open->lanes[i] &=
            greater(absolute(thickness - before) * (absolute(skin->cooling[v]) + 2e-3f * skin->sunlight[v]),
                    3e-4f * before);
    }
    worklist_prune(open);
}

void ISA(update_cool_skin)(block *b, const worklist *list, const real *heat_resistance,
                           const real *moisture_resistance) {
    cool_skin *skin = &b->skin;
    film films[VECTORS];
    worklist open = *list;
    for (size_t i = 0; i < list->count; i++)
        films[list->vector[i]] = film_at(b, list->vector[i], heat_resistance[i], moisture_resistance[i]);
    for (int pass = 0; pass < MOST_PASSES && open.count > 0; pass++)
        thicken_films(skin, films, &open);
    for (size_t i = 0; i < list->count; i++) {
        const size_t v = list->vector[i];
        b->heat[v] = skin->per_kelvin[v] * (skin->warmer[v] + skin->cooling[v]);
        b->moisture[v] = KARMAN * KARMAN * VIRTUAL * b->gravity *
                         multiply_add(skin->drying[v], skin->cooling[v], skin->moister[v]);
    }
}
