# docker build -t numserve . && docker build -t numserve-rms examples/own-routine
ARG BASE_IMAGE=numserve

FROM ${BASE_IMAGE}
# Under /app, a module can import numserve/extend and numserve/numeric.
COPY routines.js /app/own/routines.js
ENV NUMSERVE_ROUTINES=/app/own/routines.js
