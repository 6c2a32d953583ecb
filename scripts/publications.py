"""The page that leads from each equation of the five publications to its function."""

from claycalc._catalogue import sources
from claycalc._surface import entries, find

_INTRODUCTION = """# From a publication to its function

claycalc is built on five publications. To find the function for one of their equations, look up its
number here. In a cell, put `CLAY_` before the name. The [errata](errata.md) say where a function
departs from what is printed. This page is written by `python -m scripts.regenerate`.
"""
_MODELS = "e100_habibbeygi_2018_model{0} cc_star_habibbeygi_2018_model{0}"
# For each publication: an equation's number or place, and its functions
EQUATIONS = {
    sources.AL_BADRAN_2022: {
        "1": "ncl_trilinear ncl_al_badran_2022",
        "2": "ncl_n_al_badran_2022_gs",
        "3": "ncl_cc1_al_badran_2022_gs",
        "4, 6": "ncl_n_al_badran_2022",
        "5, 7": "ncl_cc1_al_badran_2022",
        "8, 9": "ncl_cc2_al_badran_2022",
        "10, 11": "ncl_cc3_al_badran_2022",
        "12, 13": "ncl_stress2_al_badran_2022",
        "14, 15": "ncl_stress3_al_badran_2022",
        "Table 1, Cc-1 to Cc-5": "cc_skempton_1944 cc_terzaghi_peck_1948 cc_nishida_1956 "
        "cc_nishida_1956_natural cc_hough_1957",
        "Cc-6a to Cc-10": "cc_azzouz_1976_ll cc_azzouz_1976_e0_w cc_bowles_1979 "
        "cc_rendon_herrero_1980 cc_mayne_1980 cc_koppula_1981",
        "Cc-11 to Cc-14": "cc_nagaraj_murthy_1985 cc_star_burland_1990 cc_nath_dedalal_2004 "
        "cc_al_khafaji_2005",
        "N1 to N3": "ncl_nagaraj_murthy_1986 e100_burland_1990 ncl_n_nath_dedalal_2004",
    },
    sources.HABIBBEYGI_2019: {
        "2-1, 4-2, 6-1": "ncl_nagaraj_murthy_1983 ncl_habibbeygi_2017",
        "2-2": "fit_icl",
        "2-3, 6-2": "void_index",
        "2-4, 2-11": "iv_burland_1990",
        "2-5, 2-10": "iv_hong_2010",
        "2-6, 2-9": "iv_lei_2015",
        "2-7, 2-8": "re_xu_yin_2015 rc_xu_yin_2015",
        "2-12, 2-13": "e100_burland_1990 cc_star_burland_1990",
        "2-14, 2-15": "e100_yin_miao_2013 cc_star_yin_miao_2013",
        "2-16, 2-17": "e100_zeng_2015_linear cc_star_zeng_2015_linear",
        "2-18, 2-19": "e100_zeng_2015 cc_star_zeng_2015",
        "2-20": "settlement_from_void_ratio",
        "2-21": "settlement_nc",
        "2-22, 2-23": "settlement_oc",
        "2-24, 2-25": "yield_stress_hong_2006 yield_stress_hong_2010",
        "2-26, 8-1": "cv_from_permeability",
        "2-27, 2-28": "swell_potential_seed_1962 swell_potential_ranganatham_1965",
        "2-29, 2-30": "heave_fredlund_1983",
        "2-31": "heave_nelson_2006",
        "4-1": "yield_stress_habibbeygi_2017",
        "5-1": "iv_habibbeygi_2018",
        "5-2 to 5-4": _MODELS.format(1),
        "5-5 to 5-7": _MODELS.format(2),
        "5-8 to 5-11": _MODELS.format(3),
        "5-12, 5-13": _MODELS.format(4),
        "5-14": "icl",
        "6-3": "iv_habibbeygi_2017",
        "6-4": "cc_from_test",
        "6-5 to 6-7": "cc_habibbeygi_2017",
        "6-8": "cc_habibbeygi_2017_limits",
        "7-1, 7-2": "cr_habibbeygi_2018 crc_habibbeygi_2018",
        "9-1": "su_habibbeygi_2018",
        "10-1, 10-2": "ring_shear_load ring_shear_stress",
        "12-2, 12-6": "e100_habibbeygi_2019_ann cc_star_habibbeygi_2019_ann",
        "12-1, 12-3 to 12-5": "",
    },
    sources.SHARMA_BORA: {
        "1 to 3": "cv_narasimha_raju_1995 cv_narasimha_raju_1997 cv_narasimha_raju_1997_oc",
        "4, 5": "k_nagaraj_1993 k_nagaraj_1994",
        "6, 7": "k_pandian_1993_parur k_pandian_1993_air_dried",
        "8, 9": "k_narasimha_raju_1995 k_narasimha_raju_1997",
        "10, 11": "k_sharma_bora",
        "12": "ncl_nagaraj_murthy_1986",
        "13, 15, 16": "ncl_sharma_bora cc_sharma_bora",
        "14": "mv_from_increment",
        "17": "mv_sharma_bora",
        "18, 19": "cv_sharma_bora",
    },
    sources.CHAI: {
        "1": "log_slope_chai",
        "2": "void_ratio_shift_chai",
        "3": "void_ratio_chai",
        "4": "settlement_chai",
        "5": "",
        "6": "k_taylor_1948",
        "7": "mv_from_cc",
        "8": "mv_chai",
    },
    sources.AL_OBAIDY: {  # its equations have no numbers
        "OCR": "overconsolidation_ratio",
        "av, mv, cv": "av_from_increment mv_from_increment cv_from_permeability",
    },
}


def publications_page() -> str:
    """The text of docs/reference/publications.md."""
    lines = [_INTRODUCTION]
    for source, equations in EQUATIONS.items():
        rows = {place: names.split() for place, names in equations.items()}
        listed = {name for names in rows.values() for name in names}
        # The rest of what the catalogue credits to it, or quotes from it
        rest = [
            each.name
            for each in entries()
            if each.name not in listed
            and (each.source == source or source.label in each.source.detail)
        ]
        rows |= {"Elsewhere in it, or built on it": rest} if rest else {}
        title = source.detail[0].upper() + source.detail[1:]
        lines += [f"## {source.label}\n\n{title}.\n", "| Equation | Function |", "|---|---|"]
        lines += [f"| {place} | {_links(names)} |" for place, names in rows.items()]
        lines.append("")
    return "\n".join(lines)


def _links(names: list[str]) -> str:
    links = (f"[`{name}`](functions.md#{find(name).name})" for name in names)
    return ", ".join(links) or "None"
