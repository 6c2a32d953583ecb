"""Every citation, once. Five publications were read; other work is cited as they quote it."""

from typing import NamedTuple


class Source(NamedTuple):
    """`label` is the short form for a table, and `detail` says where to look it up."""

    label: str
    detail: str = ""

    def __str__(self) -> str:
        return f"{self.label}, {self.detail}" if self.detail else self.label


AL_BADRAN_2022 = Source(
    "Al-Badran, Baille and Schanz (2022)",
    "One dimensional normal consolidation line equation, doi:10.1515/jmbm-2022-0234",
)
HABIBBEYGI_2019 = Source("Habibbeygi (2019)", "thesis on an expansive clay of Western Australia")
SHARMA_BORA = Source(
    "Sharma and Bora",
    "Determination of coefficient of consolidation from index properties of soil",
)
CHAI = Source("Chai", "Linear ln(e + ec)–ln(p′) relation of structured natural clay")
AL_OBAIDY = Source("Al-Obaidy", "Soil Mechanics II, lecture 3, after Das")


def _quoted(label: str, by: Source) -> Source:
    return Source(label, f"as quoted by {by.label}{' in lecture notes' * (by is AL_OBAIDY)}")


def _chapter(label: str, number: int) -> Source:
    return Source(label, f"chapter {number} of {HABIBBEYGI_2019.label}")


def _standard(label: str) -> Source:
    return Source(label, "in its usual textbook form")


HAMDAOUI = Source("Hamdaoui", "Cc-compression-index-dataset on GitHub")
DEFINITION = Source("Definition")
CLAYCALC = Source("claycalc", "by the method in its manual")

HABIBBEYGI_2017_ICL = _chapter("Habibbeygi, Nikraz and Chegenizadeh (2017)", 4)
HABIBBEYGI_2018_MODELS = _chapter("Habibbeygi, Nikraz and Koul (2018)", 5)
HABIBBEYGI_2017_CC = _chapter("Habibbeygi, Nikraz and Verheyde (2017)", 6)
HABIBBEYGI_2018_RELOADING = _chapter("Habibbeygi and Nikraz (2018)", 7)
HABIBBEYGI_2018_STRENGTH = _chapter("Habibbeygi and Nikraz (2018)", 9)
HABIBBEYGI_2018_RING_SHEAR = _chapter("Habibbeygi and Nikraz (2018)", 10)
HABIBBEYGI_2019_NETWORK = Source(HABIBBEYGI_2019.label, "chapter 12, reconstructed")

AL_KHAFAJI_2005 = _quoted("Al-Khafaji (2005)", AL_BADRAN_2022)
AZZOUZ_1976 = _quoted("Azzouz, Krizek and Corotis (1976)", AL_BADRAN_2022)
BOWLES_1979 = _quoted("Bowles (1979)", AL_BADRAN_2022)
HOUGH_1957 = _quoted("Hough (1957)", AL_BADRAN_2022)
KOPPULA_1981 = _quoted("Koppula (1981)", AL_BADRAN_2022)
MAYNE_1980 = _quoted("Mayne (1980)", AL_BADRAN_2022)
NAGARAJ_MURTHY_1986 = _quoted("Nagaraj and Murthy (1986)", AL_BADRAN_2022)
NATH_DEDALAL_2004 = _quoted("Nath and DeDalal (2004)", AL_BADRAN_2022)
NISHIDA_1956 = _quoted("Nishida (1956)", AL_BADRAN_2022)
RENDON_HERRERO_1980 = _quoted("Rendon-Herrero (1980)", AL_BADRAN_2022)
SKEMPTON_1944 = _quoted("Skempton (1944)", AL_BADRAN_2022)
TERZAGHI_PECK_1948 = _quoted("Terzaghi and Peck (1948)", AL_BADRAN_2022)

AZZOUZ_1976_W = _quoted(AZZOUZ_1976.label, HABIBBEYGI_2019)
BOWLES_1989 = _quoted("Bowles (1989)", HABIBBEYGI_2019)
BRE = _quoted("Building Research Establishment", HABIBBEYGI_2019)
BURLAND_1990 = _quoted("Burland (1990)", HABIBBEYGI_2019)
BUTTERFIELD_1979 = _quoted("Butterfield (1979)", HABIBBEYGI_2019)
CHANDLER_2000 = _quoted("Chandler (2000)", HABIBBEYGI_2019)
COZZOLINO_1961 = _quoted("Cozzolino (1961)", HABIBBEYGI_2019)
FREDLUND_1983 = _quoted("Fredlund (1983)", HABIBBEYGI_2019)
HONG_2006 = _quoted("Hong (2006)", HABIBBEYGI_2019)
HONG_2010 = _quoted("Hong et al. (2010)", HABIBBEYGI_2019)
HOUGH_1957_029 = _quoted(HOUGH_1957.label, HABIBBEYGI_2019)
LEI_2015 = _quoted("Lei et al. (2015)", HABIBBEYGI_2019)
NACCI_1975 = _quoted("Nacci, Wang and Demars (1975)", HABIBBEYGI_2019)
NAGARAJ_1995 = _quoted("Nagaraj et al. (1995)", HABIBBEYGI_2019)
NAGARAJ_MIURA_2001 = _quoted("Nagaraj and Miura (2001)", HABIBBEYGI_2019)
NAGARAJ_MURTHY_1983 = _quoted("Nagaraj and Murthy (1983)", HABIBBEYGI_2019)
NATH_DEDALAL_2004_PI = _quoted(NATH_DEDALAL_2004.label, HABIBBEYGI_2019)
NELSON_2006 = _quoted("Nelson, Reichler and Cumbers (2006)", HABIBBEYGI_2019)
OGAWA_1978 = _quoted("Ogawa (1978)", HABIBBEYGI_2019)
PANDIAN_1992 = _quoted("Pandian et al. (1992)", HABIBBEYGI_2019)
RANGANATHAM_1965 = _quoted("Ranganatham and Satyanarayana (1965)", HABIBBEYGI_2019)
RENDON_HERRERO_1983_W = _quoted("Rendon-Herrero (1983)", HABIBBEYGI_2019)
SEED_1962 = _quoted("Seed, Woodward and Lundgren (1962)", HABIBBEYGI_2019)
SRIDHARAN_NAGARAJ_2000 = _quoted("Sridharan and Nagaraj (2000)", HABIBBEYGI_2019)
XU_YIN_2015 = _quoted("Xu and Yin (2015)", HABIBBEYGI_2019)
YIN_MIAO_2013 = _quoted("Yin and Miao (2013)", HABIBBEYGI_2019)
ZENG_2015 = _quoted("Zeng et al. (2015)", HABIBBEYGI_2019)

CASAGRANDE_1936 = _quoted("Casagrande (1936)", AL_OBAIDY)
HANSBO_1957 = _quoted("Hansbo (1957)", AL_OBAIDY)
KULHAWY_MAYNE_1990 = _quoted("Kulhawy and Mayne (1990)", AL_OBAIDY)
NAGARAJ_MURTHY_1985 = _quoted("Nagaraj and Murthy (1985)", AL_OBAIDY)
NISHIDA_1956_E027 = _quoted(NISHIDA_1956.label, AL_OBAIDY)
PARK_KOUMOTO_2004 = _quoted("Park and Koumoto (2004)", AL_OBAIDY)
RENDON_HERRERO_1980_TABLE = _quoted("Table of Rendon-Herrero (1980)", AL_OBAIDY)
RENDON_HERRERO_1983 = _quoted("Rendon-Herrero (1983)", AL_OBAIDY)
SKEMPTON_1944_LL7 = _quoted(SKEMPTON_1944.label, AL_OBAIDY)
STAS_KULHAWY_1984 = _quoted("Stas and Kulhawy (1984)", AL_OBAIDY)
TERZAGHI_PECK_1967 = _quoted("Terzaghi and Peck (1967)", AL_OBAIDY)
WROTH_WOOD_1978 = _quoted("Wroth and Wood (1978)", AL_OBAIDY)

NAGARAJ_1993 = _quoted("Nagaraj et al. (1993)", SHARMA_BORA)
NAGARAJ_1994 = _quoted("Nagaraj, Pandian and Narasimha Raju (1994)", SHARMA_BORA)
NARASIMHA_RAJU_1995 = _quoted("Narasimha Raju et al. (1995)", SHARMA_BORA)
NARASIMHA_RAJU_1997 = _quoted("Narasimha Raju et al. (1997)", SHARMA_BORA)
PANDIAN_1993 = _quoted("Pandian et al. (1993)", SHARMA_BORA)

ROSCOE_BURLAND_1968 = _quoted("Roscoe and Burland (1968)", CHAI)
TAYLOR_1948 = _quoted("Taylor (1948)", CHAI)

BURLAND_1990_SCL = Source(BURLAND_1990.label, "coordinates from a secondary source")
ASAOKA_1978 = _standard("Asaoka (1978)")
BECKER_1987 = _standard("Becker et al. (1987)")
BOUSSINESQ = _standard("Boussinesq (1885)")
CASAGRANDE_A_LINE = _standard("Casagrande's plasticity chart")
CASAGRANDE_LOG_TIME = _standard("Casagrande's log-time method")
HANSBO_1981 = _standard("Hansbo (1981)")
HYPERBOLIC = _standard("The hyperbolic method")
ISOTACHE = _standard("The isotache model of Bjerrum and den Haan")
JANBU_1963 = _standard("Janbu (1963)")
LADD_FOOTT_1974 = _standard("Ladd and Foott (1974)")
LUNNE_1997 = Source("Lunne, Berre and Strandvik (1997)", "limits as quoted by groundhog")
MAYNE_2009 = _standard("Mayne et al. (2009)")
OSTERBERG_1957 = _standard("Osterberg (1957)")
PACHECO_SILVA_1970 = _standard("Pacheco Silva (1970)")
PIEZOCONE = _standard("Piezocone interpretation")
ROBERTSON_1990 = _standard("Robertson (1990)")
ROBERTSON_2009 = _standard("Robertson (2009)")
ROBERTSON_WRIDE_1998 = _standard("Robertson and Wride (1998)")
BURLAND_WROTH_1974 = _standard("Burland and Wroth (1974)")
SECONDARY_COMPRESSION = _standard("Secondary compression")
STEINBRENNER_1934 = _standard("Steinbrenner (1934)")
TAYLOR_ROOT_TIME = _standard("Taylor's root-time method")
TERZAGHI = _standard("Terzaghi's theory of consolidation")
TERZAGHI_1925 = Source(
    "Terzaghi (1925)", f"in the form quoted by {AL_OBAIDY.label} in lecture notes"
)
TWO_TO_ONE = _standard("2:1 load spread")
