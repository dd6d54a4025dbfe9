using System.Buffers.Binary;
using EdgeFreqDetect.Node.Runtime;

namespace EdgeFreqDetect.Protocols.Modbus;

/// <summary>The registers. Thread-safe.</summary>
public sealed class RegisterMap(DetectorSettings settings, TimeProvider time)
{
    public const int Count = 27;

    private const ushort Version = 1;
    private const int TestBit = 64;
    private const uint WordOrderCheck = 0x12345678;

    // Readings come every cycle, so an older one means that sampling hangs.
    private const double MaxAgeMilliseconds = 1000;

    private static readonly string[] CountedEvents =
    [
        Names.Under,
        Names.Over,
        Names.Jump,
        Names.SignalLost,
        Names.StageTrip,
    ];

    private static readonly string[] PartsWithBits =
    [
        Part.Adc.Name,
        Part.Gpio.Name,
        Part.Journal.Name,
        Part.Signal.Name,
        Part.Channel.Name,
    ];

    private readonly Lock _lock = new();
    private readonly RocofMeter _rocof = new(settings);
    private readonly uint[] _events = new uint[CountedEvents.Length];
    private Result _newest;
    private long? _newestAt;

    public void Take(in Result result)
    {
        lock (_lock)
        {
            if (result.Event is not { } report)
            {
                _rocof.Add(result.Reading);
                _newest = result;
                _newestAt = time.GetTimestamp();
            }
            else if (Array.IndexOf(CountedEvents, report.Kind) is var counter and >= 0)
            {
                _events[counter]++;
            }
        }
    }

    /// <summary>Every register at one moment, as it goes on the wire: high byte and high word first.</summary>
    public byte[] Snapshot(NodeStatus status, bool isTest = false)
    {
        byte[] registers = new byte[2 * Count];
        void Word(int address, int value) =>
            BinaryPrimitives.WriteUInt16BigEndian(registers.AsSpan(2 * address), (ushort)value);
        void Pair(int address, uint value) =>
            BinaryPrimitives.WriteUInt32BigEndian(registers.AsSpan(2 * address), value);
        void Real(int address, double value) =>
            BinaryPrimitives.WriteSingleBigEndian(registers.AsSpan(2 * address), (float)value);

        lock (_lock)
        {
            Reading reading = _newest.Reading;
            double age = _newestAt is { } at ? time.GetElapsedTime(at).TotalMilliseconds : uint.MaxValue;
            bool isFresh = age <= MaxAgeMilliseconds;
            bool isValid = isFresh && reading.IsMeasured;
            Real(0, isValid ? reading.FrequencyHz : double.NaN);
            Pair(2, isValid ? (uint)Math.Round(1000 * reading.FrequencyHz) : uint.MaxValue);
            Real(4, isValid ? _rocof.HzPerSecond : double.NaN);
            Real(6, isValid ? reading.SigmaHz : double.NaN);
            Word(8, isFresh ? CodeOf(reading.State) : 0);
            Word(9, _newest.AlarmBits);
            for (int counter = 0; counter < _events.Length; counter++)
            {
                Pair(10 + (2 * counter), _events[counter]);
            }

            Pair(20, (uint)Math.Min(age, uint.MaxValue));
            Word(22, FaultsOf(status) | (isTest ? TestBit : 0));
            Word(23, isValid ? 1 : 0);
            Pair(24, WordOrderCheck);
            Word(26, Version);
        }

        return registers;
    }

    // None is 0, which is what a PLC holds before its first poll.
    private static int CodeOf(GridState state) =>
        state switch
        {
            GridState.Normal => 1,
            GridState.Under => 2,
            GridState.Over => 3,
            GridState.Blocked => 4,
            _ => 5,
        };

    private static int FaultsOf(NodeStatus status)
    {
        bool hasSamples = status.Adc is NodeStatus.Ok or NodeStatus.Starting;
        bool IsOtherFault(Problem problem) => !problem.IsExternal && !PartsWithBits.Contains(problem.Part.Name);
        return (hasSamples ? 0 : 1)
            | (status.Gpio == NodeStatus.Failing ? 2 : 0)
            | (status.Journal == NodeStatus.Failing ? 4 : 0)
            | (status.Clock?.IsSynchronised == true ? 0 : 8)
            | (hasSamples && status.Problems.Any(problem => problem.Part == Part.Signal) ? 16 : 0)
            | (status.Problems.Any(IsOtherFault) ? 32 : 0)
            | (status.Problems.Any(problem => problem.Part == Part.Channel) ? 128 : 0);
    }
}
