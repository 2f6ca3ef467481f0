"""Named lists of species, in the order in which their reaction networks have them."""

_NETWORKS = {
    "aprox13": "he4 c12 o16 ne20 mg24 si28 s32 ar36 ca40 ti44 cr48 fe52 ni56",
    "aprox19": "h1 he3 he4 c12 n14 o16 ne20 mg24 si28 s32 ar36 ca40 ti44 cr48 fe52 fe54 ni56 neut prot",
    "aprox21": "h1 he3 he4 c12 n14 o16 ne20 mg24 si28 s32 ar36 ca40 ti44 cr48 cr56 fe52 fe54 fe56 ni56 neut prot",
    # The same nuclides as aprox21, in the order of MESA's approx21.net.
    "mesa_approx21": "neut h1 prot he3 he4 c12 n14 o16 ne20 mg24 si28 s32 ar36 ca40 ti44 cr48 cr56 fe52 fe54 fe56 ni56",
    # The commonest isotope of each element, for lookups by mean mass and charge.
    "elements": "neut h1 he4 li7 be9 b11 c12 n14 o16 f19 ne20 na23 mg24 al27 si28 p31 s32 cl35 ar40 k39 ca40 sc45 "
    "ti48 v51 cr52 mn55 fe56 co59 ni58 cu63 zn64",
}
NETWORKS = {name: tuple(species.split()) for name, species in _NETWORKS.items()}
