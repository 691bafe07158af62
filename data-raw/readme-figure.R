# Draws the README's picture. Run from the top folder.
library(dynmaxent)

png("man/figures/office.png", 1000, 640, res = 130)
plot(dynmaxent(office))
dev.off()
