"""What only programs and stored models of earlier releases need."""
