"""Category codes and scaling, learned from one model's training rows."""
