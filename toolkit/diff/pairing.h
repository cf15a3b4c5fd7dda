/* What in one shader stands for the same thing as what in the other. */
#ifndef WEFT_TOOLKIT_DIFF_PAIRING_H
#define WEFT_TOOLKIT_DIFF_PAIRING_H

#include "diff/random.h"
#include "job/stage.h"

enum { UNPAIRED = -1 };

typedef struct port_link {
    int partner; /* the other shader's port, or UNPAIRED */
    int shift;   /* component c of this port is component c + shift of that one */
} port_link;

typedef const weft_port *port_list(const weft_shader *shader, uint32_t index);

/* Links the inputs or the outputs: by semantic, and what is left by register. */
void pair_ports(port_list *ports, const stage *a, const stage *b,
                port_link links[2][WEFT_MAX_PORTS]);

/* For one slot of `own`, the slot of `other` with the same kind and name, or failing that the same
 * register. False if there is none. */
bool find_partner(const stage *own, const weft_resource *slot, const stage *other,
                  weft_resource *partner);

/* Equal for partners. */
random_key resource_key(random_key round, const stage *own, const weft_resource *slot,
                        const stage *other);

/* Direct3D 9 marks a function's uniform parameter with '$'. */
const char *plain_name(const char *name);

#endif
