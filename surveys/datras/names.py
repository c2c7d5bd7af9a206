"""Names of common North Atlantic species, for files that give only codes.

The list was written by a language model. All 57 pairs of a TSN and an AphiaID agree with the files of BITS
2009 and NS-IBTS 1991. 56 Latin names agree with `WoRMSTable.csv` of DTU Aqua's DATRAS package, which has
turbot under an older AphiaID; the exchange files link its TSN to the one here.
"""

from typing import NamedTuple


class Named(NamedTuple):
    latin: str
    english: tuple[str, ...]


# WoRMS AphiaID, ITIS TSN, Latin name, English names.
_SPECIES = """
101170 159772 Myxine glutinosa: Hagfish
105814 160065 Scyliorhinus canicula: Lesser spotted dogfish, Small-spotted catshark
105865 564149 Amblyraja radiata: Starry ray, Thorny skate
105876 564143 Leucoraja naevus: Cuckoo ray
105883 160901 Raja clavata: Thornback ray
105887 160883 Raja montagui: Spotted ray
105923 160617 Squalus acanthias: Spurdog, Spiny dogfish
126281 161128 Anguilla anguilla: Eel, European eel
126417 161722 Clupea harengus: Herring, Atlantic herring
126421 161813 Sardina pilchardus: Sardine, Pilchard
126425 161789 Sprattus sprattus: Sprat
126426 161831 Engraulis encrasicolus: Anchovy
126435 164772 Gadiculus argenteus: Silvery pout
126436 164712 Gadus morhua: Cod, Atlantic cod
126437 164744 Melanogrammus aeglefinus: Haddock
126438 164758 Merlangius merlangus: Whiting
126439 164774 Micromesistius poutassou: Blue whiting
126440 164728 Pollachius pollachius: Pollack
126441 164727 Pollachius virens: Saithe
126444 164756 Trisopterus esmarkii: Norway pout
126445 164755 Trisopterus luscus: Bib, Pouting
126446 164754 Trisopterus minutus: Poor cod
126450 164748 Enchelyopus cimbrius: Four-bearded rockling
126461 164760 Molva molva: Ling
126484 164795 Merluccius merluccius: Hake, European hake
126555 164501 Lophius piscatorius: Anglerfish, Monkfish
126715 162064 Argentina silus: Greater argentine
126716 162071 Argentina sphyraena: Lesser argentine
126756 171682 Hyperoplus lanceolatus: Great sandeel
126758 171341 Anarhichas lupus: Wolffish, Atlantic wolffish
126792 171698 Callionymus lyra: Dragonet
126793 171699 Callionymus maculatus: Spotted dragonet
126822 168588 Trachurus trachurus: Horse mackerel
126986 169418 Mullus surmuletus: Striped red mullet
127023 172414 Scomber scombrus: Mackerel, Atlantic mackerel
127082 170992 Trachinus draco: Greater weever
127123 165324 Zoarces viviparus: Eelpout
127126 172805 Arnoglossus laterna: Scaldfish
127136 172873 Glyptocephalus cynoglossus: Witch, Witch flounder
127137 172877 Hippoglossoides platessoides: Long rough dab, American plaice
127139 172881 Limanda limanda: Dab
127140 172888 Microstomus kitt: Lemon sole
127141 172894 Platichthys flesus: Flounder
127143 172902 Pleuronectes platessa: Plaice
127146 172835 Lepidorhombus whiffiagonis: Megrim
127149 616195 Scophthalmus maximus: Turbot
127150 172749 Scophthalmus rhombus: Brill
127153 173021 Buglossidium luteum: Solenette
127160 173001 Solea solea: Sole, Dover sole
127190 167454 Agonus cataphractus: Pogge, Hooknose
127203 167318 Myoxocephalus scorpius: Bull-rout, Shorthorn sculpin
127214 167612 Cyclopterus lumpus: Lumpsucker, Lumpfish
127251 166787 Helicolenus dactylopterus: Bluemouth
127255 166779 Sebastes viviparus: Norway redfish
150630 170991 Echiichthys vipera: Lesser weever
150637 167044 Eutrigla gurnardus: Grey gurnard
154675 171588 Lumpenus lampretaeformis: Snake blenny
"""
_ROWS = [
    (*head.split(" ", 2), tail) for head, tail in (line.split(": ") for line in _SPECIES.strip().split("\n"))
]
NAMES = {aphia: Named(latin, tuple(english.split(", "))) for aphia, _, latin, english in _ROWS}
APHIA_OF_TSN = {tsn: aphia for aphia, tsn, _, _ in _ROWS}
