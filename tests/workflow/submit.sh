#!/bin/sh
# A cluster of one machine: start the job in the background, and print its ID.
sh "$1" >/dev/null 2>&1 &
echo $!
