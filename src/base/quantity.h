/* The quantities a source can hold. Inside the program each is in the unit given here. Files name them by
 * text, never by number; but synthetic noise is seeded by number, so new ones go at the end. */
#ifndef SW_BASE_QUANTITY_H
#define SW_BASE_QUANTITY_H

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    SW_WIND_SPEED,             /* m/s */
    SW_WIND_DIRECTION,         /* degrees, from, clockwise from true north */
    SW_EASTWARD_WIND,          /* m/s */
    SW_NORTHWARD_WIND,         /* m/s */
    SW_WIND_SPEED_STD,         /* m/s */
    SW_AIR_TEMPERATURE,        /* K */
    SW_TEMPERATURE_DIFFERENCE, /* K, upper level minus lower; not potential */
    SW_SEA_TEMPERATURE,        /* K */
    SW_LAND_TEMPERATURE,       /* K, of the air upwind over land */
    SW_RELATIVE_HUMIDITY,      /* 0 to 1 */
    SW_DEW_POINT,              /* K */
    SW_SPECIFIC_HUMIDITY,      /* kg/kg */
    SW_PRESSURE,               /* Pa */
    SW_FRICTION_VELOCITY,      /* m/s */
    SW_HEAT_FLUX,              /* W/m2, sensible, upward */
    SW_LATENT_HEAT_FLUX,       /* W/m2, upward */
    SW_MOISTURE_FLUX,          /* kg/m2/s, upward */
    SW_OBUKHOV_LENGTH,         /* m */
    SW_INVERSE_OBUKHOV_LENGTH, /* 1/m */
    SW_ROUGHNESS_LENGTH,       /* m */
    SW_BOUNDARY_LAYER_HEIGHT,  /* m */
    SW_WAVE_HEIGHT,            /* m, significant */
    SW_PEAK_PERIOD,            /* s */
    SW_PHASE_SPEED,            /* m/s, at the peak */
    SW_EASTWARD_STRESS,        /* Pa */
    SW_NORTHWARD_STRESS,       /* Pa */
    SW_UW_COVARIANCE,          /* m2/s2 */
    SW_VW_COVARIANCE,          /* m2/s2 */
    SW_WT_COVARIANCE,          /* K m/s, with the air's temperature */
    SW_WTS_COVARIANCE,         /* K m/s, with the sonic temperature */
    SW_WQ_COVARIANCE,          /* m/s, with specific humidity */
    SW_EASTWARD_CURRENT,       /* m/s */
    SW_NORTHWARD_CURRENT,      /* m/s */
    SW_CURRENT_SPEED,          /* m/s */
    SW_CURRENT_DIRECTION,      /* degrees, towards, clockwise from true north */
    SW_SEA_ICE_FRACTION,       /* 0 to 1 */
    SW_NEUTRAL_WIND_SPEED,     /* m/s: what the same stress and roughness would give in neutral air */
    SW_NEUTRAL_EASTWARD_WIND,  /* m/s */
    SW_NEUTRAL_NORTHWARD_WIND, /* m/s */
    SW_SHORTWAVE_DOWN,         /* W/m2, at the surface */
    SW_LONGWAVE_DOWN,          /* W/m2, at the surface */
    SW_QUANTITY_COUNT
} sw_quantity;

typedef uint64_t sw_quantity_set;
#define SW_BIT(quantity) (UINT64_C(1) << (quantity))
#define SW_HUMIDITIES (SW_BIT(SW_RELATIVE_HUMIDITY) | SW_BIT(SW_DEW_POINT) | SW_BIT(SW_SPECIFIC_HUMIDITY))
#define SW_CURRENTS                                                                                          \
    (SW_BIT(SW_EASTWARD_CURRENT) | SW_BIT(SW_NORTHWARD_CURRENT) | SW_BIT(SW_CURRENT_SPEED) |                 \
     SW_BIT(SW_CURRENT_DIRECTION))
#define SW_NEUTRAL_WINDS                                                                                     \
    (SW_BIT(SW_NEUTRAL_WIND_SPEED) | SW_BIT(SW_NEUTRAL_EASTWARD_WIND) | SW_BIT(SW_NEUTRAL_NORTHWARD_WIND))
#define SW_RADIATION (SW_BIT(SW_SHORTWAVE_DOWN) | SW_BIT(SW_LONGWAVE_DOWN))

typedef struct {
    const char *name;  /* the key under a job's `variables` */
    const char *units; /* as UDUNITS spells it */
    float low, high;   /* the physical range; a value outside it is rejected */
    bool has_height;   /* it means nothing without the sensor's height */
} sw_quantity_facts;

extern const sw_quantity_facts sw_quantities[SW_QUANTITY_COUNT];

/* SW_QUANTITY_COUNT if there is none of that name. */
sw_quantity sw_quantity_named(const char *name);

#endif
