/* What the stages of a solve share.
 *
 * Each stage is a short loop over a block's vectors. Its iterations are independent, so the processor
 * overlaps their long chains of latency, and the choice of method costs one well-predicted branch. A lane
 * that has converged keeps its state, which is why no record's answer depends on its neighbours. */
#ifndef SW_PHYSICS_KERNEL_SOLVER_H
#define SW_PHYSICS_KERNEL_SOLVER_H

#include "physics/kernel/air.h"
#include "physics/kernel/psi.h"

#define CALM_Z0 ((scalar)2e-4)
#define ICE_Z0 ((scalar)1e-3)
#define MODEL_GRAVITY ((scalar)9.8) /* of ecmwf and ncar */
#define COARE_HEAT_CAPACITY ((scalar)1004.67)
/* ln(z/z0) - psi is held above this. Only a sensor within a few z0 of the surface reaches it. */
#define LEAST_SHAPE ((scalar)0.5)

/* The vectors that still have work, and which of their lanes. */
typedef struct {
    mask lanes[VECTORS];
    uint32_t vector[VECTORS];
    size_t count;
} worklist;

/* Drops the vectors that have no lanes left. In a loop of its own, because a store whose address hangs on a
 * long calculation can hold up the loads behind it. */
SW_INLINE void worklist_prune(worklist *list) {
    size_t kept = 0;
    for (size_t i = 0, count = list->count; i < count; i++) {
        const mask lanes = list->lanes[i];
        list->lanes[kept] = lanes;
        list->vector[kept] = list->vector[i];
        kept += any(lanes);
    }
    list->count = kept;
}

/* How the implied 1/L follows from a block's `heat`. */
typedef enum {
    HEAT_FIXED,      /* it is `heat` itself */
    HEAT_SURFACE,    /* heat / (u*^2 (ln(zt/z0h) - psi_h)) */
    HEAT_TWO_LEVELS, /* the same between two thermometers */
    HEAT_GRADIENT,   /* heat is Ri/z' */
    HEAT_ECMWF,      /* these two are in weather_models.c */
    HEAT_NCAR
} heat_form;

/* How 1/L_q follows from its `moisture`. */
typedef enum {
    MOISTURE_FIXED,        /* as `heat` is taken in HEAT_FIXED and HEAT_GRADIENT */
    MOISTURE_PROPORTIONAL, /* -moisture |1/L_T|; dry air has 0 */
    MOISTURE_SURFACE       /* moisture / (u*^2 (ln(zq/z0q) - psi_h)) */
} moisture_form;

/* cool_skin.c's part of a block. */
typedef struct {
    real warmer[VECTORS], moister[VECTORS]; /* the air less the water: K, kg/kg */
    real drying[VECTORS];                   /* the fall in the surface's humidity for each K of cooling */
    real per_kelvin[VECTORS];               /* turns a difference into `heat` */
    real density[VECTORS], latent_heat[VECTORS]; /* of the air, kg/m3; J/kg */
    real expansion[VECTORS];                     /* of the water, 1/K */
    real sunlight[VECTORS], longwave[VECTORS];   /* net, down and up, W/m2 */
    real longwave_slope[VECTORS];                /* W/m2/K */
    real thickness[VECTORS], cooling[VECTORS];   /* at the present 1/L: m, K */
} cool_skin;

typedef struct {
    /* The records, reduced to what the iteration reads. */
    real log_wind_height, log_heat_height, log_moisture_height;
    real speed[VECTORS], inverse_speed[VECTORS]; /* kappa U, and its inverse with any steady gust */
    real heat[VECTORS], moisture[VECTORS];
    real waves[VECTORS], phase_speed[VECTORS]; /* see roughness_laws.h */
    real flux_slowness[VECTORS];               /* 1/u* of measured fluxes */
    real viscosity[VECTORS], inverse_mean_speed[VECTORS], inverse_gusty_speed[VECTORS]; /* the schemes' */
    real sea[VECTORS], sea_humidity[VECTORS]; /* likewise, at the surface */

    /* The surface layer at the present 1/L. */
    real inverse_length[VECTORS];
    real psi[VECTORS], shape[VECTORS], log_z0[VECTORS];
    real slowness[VECTORS];        /* 1/u* */
    real gain[VECTORS];            /* -d shape / d psi, which a z0 that follows u* makes more than 1 */
    real convective_gust[VECTORS]; /* a scheme's (kappa w / u*)^2 */
    real humidity_part[VECTORS];
    real implied[VECTORS], implied_part[VECTORS]; /* the 1/L and 1/L_q that its fluxes imply */
    mask limited[VECTORS], roughness_limited[VECTORS];

    cool_skin skin;

    worklist windy; /* every record that is neither calm nor over ice */
    const sw_recipe *recipe;
    const sw_records *records;
    size_t vectors;
    psi_function psi_momentum, psi_heat;
    heat_form heat_form;
    moisture_form moisture_form;
    scalar wind_height, heat_height, upper_heat_height, moisture_height, gradient_height;
    scalar moisture_weight; /* 1, but for a sonic temperature, whose flux holds most of 1/L_q already */
    scalar gravity, log_greatest_z0;
    scalar gust_scale, gust_depth; /* see gust_ratio() */
    scalar steady_gust;            /* in stable air, m/s */
    bool gusty;                    /* u* follows the wind with a gust added */
    bool cools;                    /* it has a cool skin */
    bool neutral;                  /* 1/L is still 0 throughout */
    bool steady_gusts;             /* COARE's gust does not follow 1/L */
} block;

/* roughness.c: sets z0 and u* for neutral air. */
void ISA(start_momentum)(block *b);
/* roughness.c: brings psi, shape, z0 and u* up to date with 1/L. */
void ISA(update_momentum)(block *b, const worklist *list);
/* roughness.c: brings z0 and u* into agreement at the present psi. */
void ISA(settle_roughness)(block *b, const worklist *list);
/* stability.c: sets `heat`, `moisture` and their forms, after start_momentum. */
void ISA(start_buoyancy)(block *b);
/* fluxes.c, coare.c and weather_models.c: their parts of that. */
void ISA(start_fluxes)(block *b);
void ISA(start_coare)(block *b);
void ISA(start_weather_model)(block *b);
/* buoyancy.c: sets `implied` and `implied_part`. */
void ISA(update_buoyancy)(block *b, const worklist *list);
/* weather_models.c: its part of that. */
void ISA(imply_by_ecmwf)(block *b, const worklist *list);
void ISA(imply_by_ncar)(block *b, const worklist *list);
/* cool_skin.c. The update sets `heat` and `moisture` for the resistances, which are in the order of the list.
 */
void ISA(start_cool_skin)(block *b, const air_block *air);
void ISA(update_cool_skin)(block *b, const worklist *list, const real *heat_resistance,
                           const real *moisture_resistance);
/* neutral_wind.c: what stands in for update_momentum; and, once 1/L is found, the real wind and `shape`. */
void ISA(update_neutral_wind)(block *b, const worklist *list);
void ISA(find_real_wind)(block *b, float *winds);

/* The members of sw_kernel. */
void ISA(solve)(const sw_recipe *recipe, const sw_records *records, sw_solution *solution);
void ISA(profile_winds)(const sw_recipe *recipe, const sw_records *records, const sw_solution *solution,
                        const float *heights, size_t height_count, float *winds);
void ISA(anchored_winds)(const sw_recipe *recipe, const sw_records *records, const sw_solution *solution,
                         const sw_wind_levels *levels, const float *heights, size_t height_count,
                         float *winds, float *directions);
void ISA(diagnose)(const sw_recipe *recipe, const sw_records *records, const sw_solution *solution,
                   sw_diagnostics *diagnostics);
void ISA(measured_friction_velocity)(const sw_records *records, float *friction_velocity);

/* The sea's skin temperature, or `fallback` where there is none. */
SW_INLINE real skin_temperature(const sw_recipe *recipe, const sw_records *records, size_t v, real fallback) {
    const real sea = load_or(records->lower[SW_SEA_TEMPERATURE], v, REAL(NAN)) + (scalar)recipe->skin_offset;
    return choose(is_number(sea), sea, fallback);
}

/* z0h or z0q: the roughness for momentum, or else rough + smooth / u*. */
typedef struct {
    bool same;
    scalar rough, smooth;
} scalar_roughness;

/* In m, for u* > 0 in m/s. The defaults are Beljaars': 1.4e-5 + 0.40 nu / u* for heat, and 1.3e-4 + 0.62 nu /
 * u* for moisture (Barthelmie et al. 2010, eq. 17). */
SW_INLINE scalar_roughness scalar_roughness_of(const sw_recipe *recipe, bool heat) {
    const double setting = heat ? recipe->z0h : recipe->z0q;
    if (setting == SW_SCALAR_BELJAARS)
        return (scalar_roughness){false, heat ? 1.4e-5f : 1.3e-4f, (heat ? 0.40f : 0.62f) * VISCOSITY};
    return (scalar_roughness){setting == SW_SCALAR_Z0, (scalar)setting, 0};
}

SW_INLINE real log_scalar_roughness(scalar_roughness law, real log_z0, real slowness) {
    return law.same ? log_z0 : rough_logarithm(multiply_add(law.smooth, slowness, law.rough));
}

/* (kappa w / u*)^2 for the convective gust w = beta (zi Bf)^(1/3), where Bf = -u*^3 / (kappa L) (Fairall et
 * al. 1996). For 1/L < 0, in 1/m. `gust_scale` is (beta kappa)^2, and `gust_depth` is -zi/kappa. */
SW_INLINE real gust_ratio(const block *b, real inverse_length) {
    return b->gust_scale * exponential((scalar)2 / 3 * rough_logarithm(b->gust_depth * inverse_length));
}

/* The lanes whose flags hold that one. */
SW_INLINE mask flagged(const sw_solution *solution, size_t v, sw_flag flag) {
#if defined(SW_SCALAR)
    return (solution->flags[v] & (int32_t)flag) != 0;
#else
    integer flags;
    memcpy(&flags, solution->flags + v * LANES, sizeof flags);
    return greater(__builtin_convertvector(flags & (int32_t)flag, real), 0);
#endif
}

#endif
