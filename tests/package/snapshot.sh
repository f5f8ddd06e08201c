#!/usr/bin/env bash
# Makes a repository of the project's files as they are now, committed or not. Usage: snapshot.sh FOLDER
set -euo pipefail
mkdir "$1"
tar -C "$(dirname "$0")/../.." --exclude=./.git --exclude=./target --exclude=./build -cf - . | tar -C "$1" -xf -
git -C "$1" init --quiet --initial-branch=main
git -C "$1" add --all
git -C "$1" -c user.name=test -c user.email=test@example.invalid commit --quiet --message=Snapshot
