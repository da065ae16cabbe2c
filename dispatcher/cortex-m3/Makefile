# "make run" runs the demo under QEMU. "make run-untightened" runs it with real deadlines in LO mode too.
CC = arm-none-eabi-gcc
CFLAGS = -mcpu=cortex-m3 -mthumb -O2 -std=c99 -pedantic -Wall -Wextra -Werror -ffreestanding -fno-tree-loop-distribute-patterns -I..
SOURCES = demo.c port.c ../mcsched.c ../mcsched_tasks.c
QEMU = qemu-system-arm -M mps2-an385 -nic none -display none -serial none -monitor none -semihosting -icount shift=5

demo.elf untightened.elf: $(SOURCES) port.h link.ld ../mcsched.h ../mcsched_tasks.h
	$(CC) $(CFLAGS) $(VARIANT) -nostdlib -T link.ld -o $@ $(SOURCES)

untightened.elf: VARIANT = -DDEMO_UNTIGHTENED

run: demo.elf
	$(QEMU) -kernel $<

run-untightened: untightened.elf
	$(QEMU) -kernel $<

.PHONY: run run-untightened
