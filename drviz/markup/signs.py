"""LaTeX's names for signs. One table serves to read users' formulas and to write TikZ."""

import unicodedata


def _table(pairs: str) -> dict[str, str]:
    words = pairs.split()
    return dict(zip(words[::2], words[1::2], strict=True))


GREEK = _table(
    "alpha α beta β gamma γ delta δ varepsilon ε epsilon ϵ zeta ζ eta η theta θ vartheta ϑ iota ι kappa κ "
    "lambda λ mu μ nu ν xi ξ pi π varpi ϖ rho ρ varrho ϱ varsigma ς sigma σ tau τ upsilon υ varphi φ phi ϕ "
    "chi χ psi ψ omega ω Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Upsilon Υ Phi Φ Psi Ψ Omega Ω"
)
RELATIONS = _table(
    "leq ≤ le ≤ leqslant ≤ geq ≥ ge ≥ geqslant ≥ neq ≠ ne ≠ lt < gt > approx ≈ sim ∼ simeq ≃ cong ≅ equiv ≡ "
    "propto ∝ ll ≪ gg ≫ prec ≺ succ ≻ preceq ⪯ succeq ⪰ lesssim ≲ gtrsim ≳ in ∈ notin ∉ ni ∋ subset ⊂ "
    "supset ⊃ subseteq ⊆ supseteq ⊇ subsetneq ⊊ nsubseteq ⊈ perp ⊥ bot ⊥ parallel ∥ mid ∣ to → rightarrow → "
    "longrightarrow → leftarrow ← gets ← leftrightarrow ↔ mapsto ↦ longmapsto ↦ Rightarrow ⇒ implies ⇒ "
    "Longrightarrow ⇒ Leftarrow ⇐ impliedby ⇐ Leftrightarrow ⇔ iff ⇔ Longleftrightarrow ⇔ uparrow ↑ "
    "downarrow ↓ nearrow ↗ searrow ↘ rightharpoonup ⇀ rightrightarrows ⇉ nrightarrow ↛ triangleq ≜"
)
OPERATIONS = _table(
    "pm ± mp ∓ times × cdot · div ÷ circ ∘ cap ∩ cup ∪ setminus ∖ oplus ⊕ ominus ⊖ otimes ⊗ odot ⊙ "
    "wedge ∧ land ∧ vee ∨ lor ∨ star ⋆ ast ∗"
)
LARGE = _table("sum ∑ prod ∏ int ∫ bigcap ⋂ bigcup ⋃")
OPENING = _table("langle ⟨ lfloor ⌊ lceil ⌈ lbrace { lbrack [ lVert ‖ lvert |")
OTHERS = _table(
    "rangle ⟩ rfloor ⌋ rceil ⌉ rbrace } rbrack ] Vert ‖ rVert ‖ vert | rvert | infty ∞ partial ∂ nabla ∇ "
    "emptyset ∅ varnothing ∅ ell ℓ forall ∀ exists ∃ neg ¬ top ⊤ intercal ⊤ dagger † angle ∠ triangle △ "
    "square □ Box □ ldots … dots … dotsc … cdots ⋯ dotsb ⋯ prime ′ surd √ bullet ● blacksquare ■"
)
SIGNS = GREEK | RELATIONS | OPERATIONS | LARGE | OPENING | OTHERS  # of two names, the first is written
ACCENTS = _table(
    "hat \u0302 widehat \u0302 tilde \u0303 widetilde \u0303 dot \u0307 ddot \u0308 check \u030c vec \u20d7"
)
ALPHABETS = _table("mathbb DOUBLE-STRUCK mathcal SCRIPT mathscr SCRIPT")


def in_alphabet(letter: str, style: str) -> str:
    """Such as ℝ for R and DOUBLE-STRUCK; the letter itself if Unicode has no such form."""
    name = unicodedata.name(letter, "").replace("LETTER ", "").removeprefix("LATIN ").removeprefix("GREEK ")
    for full in (f"MATHEMATICAL {style} {name}", f"{style} {name}"):
        try:
            return unicodedata.lookup(full)
        except KeyError:
            continue
    return letter
