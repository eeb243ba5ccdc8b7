"""The paper's open questions, answered: `python -m validation.open_questions`."""
