# Prints a greeting, counts it on the LEDs, waits about a second, and starts again.
# After an edit, run this in the repository's root:
#   npx tsx tools/firmware/main.ts examples/riscv/firmware/hello.s examples/riscv/rtl/firmware.hex

        .equ    IO, 0x80000000
        .equ    LEDS, 0
        .equ    UART, 4
        .equ    PAUSE, 2000000          # turns of a 6-cycle loop, at 12 MHz

        li      s0, IO
        li      s1, 0                   # greetings so far
again:  la      a0, greeting
        jal     ra, print
        addi    s1, s1, 1
        sw      s1, LEDS(s0)
        li      t0, PAUSE
pause:  addi    t0, t0, -1
        bnez    t0, pause
        j       again

# Sends the zero-terminated string at a0.
print:  lbu     t0, 0(a0)
        beqz    t0, done
busy:   lw      t1, UART(s0)
        beqz    t1, busy
        sw      t0, UART(s0)
        addi    a0, a0, 1
        j       print
done:   ret

greeting:
        .asciz  "Hello from RISC-V, woven by Weft!\r\n"
