// A Model B on jsbeeb, driven by machine.py: one JSON request a line in, one answer a line out.
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";

const [jsbeeb, fitted] = process.argv.slice(2);
const answer = console.log;
console.log = () => {};
const module = (path) => import(pathToFileURL(`${jsbeeb}/${path}`));
(await module("src/utils.js")).setNodeBasePath(jsbeeb);
const { TestMachine } = await module("tests/test-machine.js");

const beeb = new TestMachine("B-DFS1.2", { tube: fitted === "second-processor" });
await beeb.initialise();
await beeb.runUntilInput();
const cpu = beeb.processor;
const ram = cpu.ramRomOs;

const HERTZ = 2_000_000;
const SHIFT_KEY = 16;
const AWAITING_KEY = 0xe581; // an address in OS 1.20's wait for a key
const STACK_MOVED = 0xbe34; // BASIC II gets here whenever its stack has grown

// Running under a hook is slow, so the wait for a key is only sampled.
function awaitingKey() {
    let seen = false;
    const hook = cpu.debugInstruction.add((pc) => void (seen ||= pc === AWAITING_KEY));
    cpu.execute(1000);
    hook.remove();
    return seen;
}

// Where BASIC II starts a run, shows its prompt, and has just found the line of an error.
const [RUN, PROMPT, ERROR_FOUND, UNTRAPPED] = [0xbd14, 0x8af6, 0xb405, 0xb433];
const LINE_READ = 0x8b0b; // where it goes on when a line has been typed at the prompt
// Where OS 1.20 writes a character, looks for a key, and takes an interrupt.
const [OS_WRITE, OS_KEY_WANTED, OS_INTERRUPT] = [0xe0a4, 0xdee6, 0xdc1c];
const [VDU_QUEUE, IS_INKEY, SOFT_KEY_LENGTH, EXEC_CHANNEL] = [0x26a, 0xe6, 0x268, 0x256];
const [INPUT_BUFFER, RAM_END, BRK, INTERRUPT_CYCLES] = [0x700, 0x8000, 0, 7];
const word = (address) => ram[address] + 256 * ram[address + 1];
const [KEY_BUFFER, NEXT_KEY, KEYS_END, KEY_BUFFER_SIZE] = [0x300, 0x2d8, 0x2e1, 31];
const [ESCAPE, ESCAPE_FLAG, ESCAPE_IS_A_CHARACTER] = [27, 0xff, 0x275];
const [CURRENT_ROM, ROM_SELECT] = [0xf4, 0xfe30];
const basicRom = ram[CURRENT_ROM];
let fresh;

// Called as the OS starts to wait for a key. Returns false if there are none left.
function offerKey(untyped) {
    if (ram[IS_INKEY] || ram[SOFT_KEY_LENGTH] || ram[ESCAPE_FLAG] & 0x80) return true;
    if (ram[NEXT_KEY] === ram[KEYS_END]) {
        if (!untyped.length) return false;
        requests.type({ keys: untyped.splice(0, KEY_BUFFER_SIZE) });
    }
    // The real Escape key sets a flag, and puts nothing in the buffer.
    if (ram[KEY_BUFFER + ram[NEXT_KEY]] === ESCAPE && !ram[ESCAPE_IS_A_CHARACTER]) {
        ram[NEXT_KEY] = (ram[NEXT_KEY] + 1) | 0xe0;
        ram[ESCAPE_FLAG] = 0x80;
        untyped.unshift(...takeBackKeys());
    }
    return true;
}

// Empties the buffer and returns its keys, which the OS would discard after an Escape.
function takeBackKeys() {
    const keys = [];
    for (; ram[NEXT_KEY] !== ram[KEYS_END]; ram[NEXT_KEY] = (ram[NEXT_KEY] + 1) | 0xe0)
        keys.push(ram[KEY_BUFFER + ram[NEXT_KEY]]);
    return keys;
}

function hasOwnKeys() {
    return Boolean(ram[EXEC_CHANNEL] || ram[SOFT_KEY_LENGTH] || ram[NEXT_KEY] !== ram[KEYS_END]);
}

// Every program starts from the same RAM, at the prompt.
function restart() {
    if (!fresh) {
        const hook = cpu.debugInstruction.add((pc) => pc === PROMPT);
        requests.type({ keys: [..."CLS\r"].map((key) => key.charCodeAt(0)) });
        cpu.execute(HERTZ);
        hook.remove();
        fresh = ram.slice(0, 0x8000).fill(0, 256 * ram[0x18], 0x7c00);
        fresh.fill(0, 0x900, 0xb00); // The OS leaves the first byte of each page as it was.
    }
    ram.set(fresh);
    cpu.writemem(ROM_SELECT, ram[CURRENT_ROM]); // The last program may have stopped inside DFS.
    cpu.pc = RUN;
    cpu.s = 0xff;
    cpu.p.i = false;
    cpu.halted = false;
    cpu.targetCycles = cpu.currentCycles;
}

const requests = {
    type({ keys }) {
        for (const key of keys) {
            ram[KEY_BUFFER + ram[KEYS_END]] = key;
            ram[KEYS_END] = (ram[KEYS_END] + 1) | 0xe0;
        }
    },
    // Runs a program to its end, its first error that is not trapped, or a wait for a key. If it
    // is given no keys, any that the machine has for itself are typed at the prompt.
    program({ bytes, keys, limit }) {
        restart();
        const program = Buffer.from(bytes, "hex");
        const top = 256 * ram[0x18] + program.length;
        ram.set(program, top - program.length);
        ram.set([top & 0xff, top >> 8], 0x12);
        const usesPrompt = !keys.length;
        requests.type({ keys: keys.splice(0, KEY_BUFFER_SIZE) });
        const clock = () => cpu.cycleSeconds * HERTZ + cpu.currentCycles;
        const [started, text] = [clock(), []];
        let [why, error, stack, cycles, isAtPrompt] = ["time", "", 0, 0, false];
        let [machineCodeCycles, lastPc, lastClock] = [0, RUN, 0];
        const hook = cpu.debugInstruction.add((pc) => {
            if (lastPc < RAM_END) {
                const interrupt = pc === OS_INTERRUPT ? INTERRUPT_CYCLES : 0;
                // A 6502's BRK takes as long as an interrupt. jsbeeb's takes two cycles more.
                machineCodeCycles += ram[lastPc] === BRK ? interrupt : clock() - lastClock - interrupt;
            }
            lastPc = pc;
            if (pc < RAM_END) {
                lastClock = clock();
            } else if (pc === OS_WRITE) {
                if (!isAtPrompt && !ram[VDU_QUEUE] && (cpu.a >= 32 || cpu.a === 10)) text.push(cpu.a);
            } else if (pc === OS_KEY_WANTED) {
                if (!offerKey(keys)) why = isAtPrompt ? "end" : "key";
            } else if (ram[CURRENT_ROM] !== basicRom) {
                return false; // DFS lies at the same addresses as BASIC.
            } else if (pc === STACK_MOVED) {
                stack = Math.max(stack, word(6) - word(4));
            } else if (pc === ERROR_FOUND && (word(0x16) === UNTRAPPED || !cpu.readmem(word(0xfd)))) {
                for (let at = word(0xfd) + 1; cpu.readmem(at); at++)
                    error += String.fromCharCode(cpu.readmem(at));
                why = "error";
            } else if (pc === PROMPT) {
                isAtPrompt = true;
                if (!(usesPrompt && hasOwnKeys())) why = "end";
            } else if (pc === LINE_READ) {
                isAtPrompt = false;
            }
            return why !== "time";
        });
        while (why === "time" && cycles < limit * HERTZ) {
            cpu.execute(HERTZ / 10);
            cycles = clock() - started;
        }
        hook.remove();
        return { why, error, line: word(8), stack, cycles, machineCodeCycles, text };
    },
    // Types a numbered line into an empty program, and returns the program that results.
    tokenise({ line }) {
        restart();
        const page = 256 * ram[0x18];
        ram.set([0x0d, 0xff], page);
        ram.set(Buffer.from(`${line}0d`, "hex"), INPUT_BUFFER);
        ram.set([INPUT_BUFFER & 0xff, INPUT_BUFFER >> 8], 0x0b);
        cpu.pc = LINE_READ;
        const hook = cpu.debugInstruction.add((pc) => pc === PROMPT);
        cpu.execute(HERTZ);
        hook.remove();
        return requests.peek({ address: page, length: word(0x12) - page });
    },
    poke({ address, bytes }) {
        ram.set(Buffer.from(bytes, "hex"), address);
    },
    peek({ address, length }) {
        return Buffer.from(ram.subarray(address, address + length)).toString("hex");
    },
    font({ bytes }) {
        ram.set(Buffer.from(bytes, "hex"), cpu.osOffset);
    },
    insert({ disc }) {
        beeb.loadDiscData(new Uint8Array(Buffer.from(disc, "hex")));
    },
    shiftBreak() {
        cpu.reset(false);
        cpu.sysvia.keyDown(SHIFT_KEY);
        cpu.execute(HERTZ / 2);
        cpu.sysvia.keyUp(SHIFT_KEY);
    },
    // Runs until a key is awaited, or until the byte at `flag` is not 0. Times are in seconds.
    run({ limit, flag, watchStackFor }) {
        let stackLow = 0xffff;
        const onInstruction = (pc) => {
            if (pc === STACK_MOVED) stackLow = Math.min(stackLow, ram[4] + 256 * ram[5]);
        };
        const slice = flag ? HERTZ / 1000 : HERTZ / 20;
        let cycles = 0;
        let stopped = false;
        while (!stopped && cycles < limit * HERTZ) {
            const hook = cycles < watchStackFor * HERTZ && cpu.debugInstruction.add(onInstruction);
            cpu.execute(slice - 1000);
            if (hook) hook.remove();
            stopped = awaitingKey() || Boolean(flag && ram[flag]);
            cycles += slice;
        }
        return { stopped, seconds: cycles / HERTZ, stackLow };
    },
};

for await (const line of createInterface({ input: process.stdin })) {
    const request = JSON.parse(line);
    answer(JSON.stringify(requests[request.name](request) ?? null));
}
