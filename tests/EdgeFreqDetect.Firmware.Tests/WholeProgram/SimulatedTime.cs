using System;
using EdgeFreqDetect.Tools;

namespace EdgeFreqDetect.Firmware.Tests.WholeProgram;

/// <summary>
/// Runs the firmware's threads one at a time, each until it sleeps, as its interpreter does for short bursts of work.
/// Time passes by the instructions that they run.
/// </summary>
internal sealed class SimulatedTime(double instructionsPerSecond, double endSeconds)
{
    // The ESP32's clock and timers move in such steps.
    private const int TickMilliseconds = 10;

    [ThreadStatic]
    private static long _countedInstructions;

    private readonly PriorityQueue<TaskCompletionSource, double> _sleepers = new();
    private readonly TaskCompletionSource _ended = new();
    private double _seconds;

    public double Seconds
    {
        get
        {
            _seconds += (Tally.Instructions - _countedInstructions) / instructionsPerSecond;
            _countedInstructions = Tally.Instructions;
            return _seconds;
        }
    }

    public long Milliseconds => (long)((Seconds * 1000 / TickMilliseconds) + 1e-6) * TickMilliseconds;

    /// <summary>Returns when the time is up. The threads are left asleep.</summary>
    public void Run(ThreadStart main)
    {
        Start(main);
        HandOver();
        _ended.Task.GetAwaiter().GetResult();
    }

    public void Start(ThreadStart body)
    {
        Task turn = TurnAt(_seconds);
        new Thread(() =>
        {
            turn.Wait();
            _ended.SetException(Record.Exception(() => body()) ?? new InvalidOperationException("A thread ended."));
        })
        {
            IsBackground = true,
        }.Start();
    }

    public void Sleep(int milliseconds)
    {
        long ticks = (milliseconds + TickMilliseconds - 1) / TickMilliseconds;
        long wakeAt = Milliseconds + (ticks * TickMilliseconds);
        Task turn = TurnAt(milliseconds == Timeout.Infinite ? double.MaxValue : wakeAt / 1000.0);
        HandOver();
        turn.Wait();
    }

    /// <summary>Waits inside a driver, where no other thread runs.</summary>
    public void BlockUntil(double seconds)
    {
        _seconds = Math.Max(Seconds, seconds);
        if (_seconds > endSeconds)
        {
            Sleep(Timeout.Infinite);
        }
    }

    private Task TurnAt(double seconds)
    {
        var turn = new TaskCompletionSource();
        _sleepers.Enqueue(turn, seconds);
        return turn.Task;
    }

    private void HandOver()
    {
        _sleepers.TryDequeue(out TaskCompletionSource next, out double wakeSeconds);
        _seconds = Math.Max(_seconds, wakeSeconds);
        (_seconds > endSeconds ? _ended : next).SetResult();
    }
}
