using System.Reflection;
using EdgeFreqDetect.Tools;

namespace EdgeFreqDetect.FirmwareBudget;

/// <summary>The instructions and calls of one nominal cycle.</summary>
internal readonly record struct Cost(long Instructions, long Calls);

/// <summary>Runs the firmware's sampler on a grid, with every pin in use, and counts each cycle.</summary>
internal static class Trial
{
    private static readonly Assembly Firmware = new CountingContext().LoadFromAssemblyName(
        new AssemblyName(CountingContext.Firmware)
    );

    /// <summary>The cost of every cycle, from the cheapest to the dearest.</summary>
    public static Cost[] Run(Grid grid, string kind, int channels, int samplesPerCycle, int rounds)
    {
        var board = new Board(grid, samplesPerCycle);
        object settings = New(
            "FirmwareSettings",
            $"detector = {kind}\nchannels = {channels}\nsamples_per_cycle = {samplesPerCycle}"
        );
        object detector = TypeOf("FirmwareSettings").GetProperty("Detector")!.GetValue(settings)!;
        object pin = board.As(TypeOf("IOutputPin"));
        object mailbox = New("Mailbox", 0L);
        object sampler = New(
            "Sampler",
            settings,
            detector,
            board.As(TypeOf("IAudioInput")),
            board.As(TypeOf("IBoardClock")),
            mailbox,
            New("Pins", settings, pin, pin, pin, pin)
        );
        Action step = TypeOf("Sampler").GetMethod("Step")!.CreateDelegate<Action>(sampler);
        FieldInfo state = TypeOf("Mailbox").GetField("State")!;

        // The first step empties the DMA buffer, before time starts to count.
        step();
        List<Cost> costs = [];
        bool hasReached = false;
        while (board.Frames < rounds * Grid.RoundCycles * Board.FramesPerCycle)
        {
            costs.Add(CountCycle(board, step));
            hasReached |= costs.Count > 20 && state.GetValue(mailbox)!.ToString() == grid.MustReach;
        }

        return hasReached
            ? [.. costs.OrderBy(cost => cost.Instructions)]
            : throw new InvalidOperationException($"The {grid.Name} grid never gave the state {grid.MustReach}.");
    }

    // The step after a stall catches up on many cycles at once, and is shared among them.
    private static Cost CountCycle(Board board, Action step)
    {
        (long instructions, long calls, long frames) = (Tally.Instructions, Tally.Calls, board.Frames);
        board.StallIfDue();
        do
        {
            step();
        } while (board.Frames - frames < Board.FramesPerCycle);

        long cycles = (board.Frames - frames) / Board.FramesPerCycle;
        return new Cost((Tally.Instructions - instructions) / cycles, (Tally.Calls - calls) / cycles);
    }

    private static Type TypeOf(string name) => Firmware.GetType($"EdgeFreqDetect.Firmware.{name}", throwOnError: true)!;

    private static object New(string type, params object[] arguments) =>
        Activator.CreateInstance(TypeOf(type), arguments)!;
}
