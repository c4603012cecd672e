"""Pictures that explain a rule: sheets, the findings of a check, contact sheets and diffraction."""
