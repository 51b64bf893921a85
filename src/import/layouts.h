/* Exports whose headings mean something only among themselves: KNMI's U is a humidity, and NORA10's D10 a
 * direction. Names that stand alone are in input/scan/names.c, and serve netCDF too. */
#ifndef SW_IMPORT_LAYOUTS_H
#define SW_IMPORT_LAYOUTS_H

#include "import/import.h"

/* If the headings are those of a known export, corrects the guesses of its columns. */
void sw_layout_apply(const sw_row *headings, sw_section *section);

#endif
