"""The paper's analyses. Each returns tidy frames."""
