using BenchmarkDotNet.Attributes;
using EdgeFreqDetect.Core;
using EdgeFreqDetect.Core.Kernels;
using EdgeFreqDetect.Core.Phasors;

namespace EdgeFreqDetect.Benchmarks;

/// <summary>All the kernel calls that the detector makes in one cycle of six channels, with both short windows tested at every hop.</summary>
public class KernelBenchmarks
{
    private const int Cycles = 16;
    private const int FramesPerHop = Workload.SamplesPerCycle / Hop.PerCycle;

    private readonly float[] _samples = Workload.Interleaved();
    private readonly float[] _sums = new float[Kernel.BlockSumsLength];
    private readonly float[] _weights = [1, 1, 1, 1, 1, 1, 0, 0];
    private readonly CarrierTable _carrier = new(Workload.SamplesPerCycle);
    private readonly PhasorHistory _history = new(Workload.Channels, hops: 16);
    private readonly SteeringTable _fast = new(new Window(2, Hop.PerHalfCycle), new DetectorSettings(), Workload.TrueHz);
    private readonly SteeringTable _main = new(new Window(4, Hop.PerCycle), new DetectorSettings(), Workload.TrueHz);
    private readonly FloatKernel _vector = new VectorKernel();
    private readonly FloatKernel _portable = new PortableKernel();

    public KernelBenchmarks() => _samples.AsSpan(0, _history.Rows.Length).CopyTo(_history.Rows);

    [Benchmark(OperationsPerInvoke = Cycles)]
    public double VectorKernel() => Run(_vector);

    [Benchmark(OperationsPerInvoke = Cycles)]
    public double PortableKernel() => Run(_portable);

    private double Run(FloatKernel kernel)
    {
        Array.Clear(_sums);
        double result = 0;
        for (int hop = 0; hop < Cycles * Hop.PerCycle; hop++)
        {
            kernel.Accumulate(_samples, hop * FramesPerHop * Workload.Channels, FramesPerHop, Workload.Channels, _carrier, 0, _sums);

            // The test in both windows, and a Newton step once a cycle.
            result += kernel.Correlate(_history, _fast, _weights).Slope + kernel.Correlate(_history, _main, _weights).Slope;
            result += hop % Hop.PerCycle == 0 ? kernel.Correlate(_history, _main, _weights).Curvature : 0;
        }

        return result + _sums[0];
    }
}
