using System;
using System.Device.Gpio;
using System.Threading;
using GC = nanoFramework.Runtime.Native.GC;

namespace EdgeFreqDetect.Firmware;

internal static class Program
{
    private const int CollectEveryMilliseconds = 1000;

    private static void Main()
    {
        try
        {
            Run(new FlashStore(), new BoardClock());
        }
        catch (Exception failure)
        {
            // The heartbeat stays still, which is how the outside learns of it.
            Console.WriteLine("edgefreq: stopped: " + failure.Message);
        }

        Thread.Sleep(Timeout.Infinite);
    }

    private static void Run(FlashStore store, BoardClock clock)
    {
        var settings = new FirmwareSettings(
            store.Read(FirmwareSettings.FileName)
                ?? throw new ArgumentException(FirmwareSettings.FileName + " is missing")
        );
        string? authority =
            settings.CaFile.Length == 0
                ? null
                : store.Read(settings.CaFile) ?? throw new ArgumentException(settings.CaFile + " is missing");
        if (settings.Warnings.Length > 0)
        {
            Console.WriteLine("edgefreq: warning: " + settings.Warnings);
        }

        // The pins come first, so that after a restart they are inactive while the load is checked.
        var gpio = new GpioController();
        var pins = new Pins(
            settings,
            OutputPin.Open(gpio, settings.UnderPin),
            OutputPin.Open(gpio, settings.OverPin),
            OutputPin.Open(gpio, settings.HeartbeatPin),
            OutputPin.Open(gpio, settings.WatchdogPin)
        );
        Console.WriteLine("edgefreq: " + LoadCheck.Fit(settings, clock));

        Mailbox mailbox = Mailbox.Open(store);

        // Starting up leaves much garbage, which must go before the ADC starts.
        GC.Run(compactHeap: true);
        new Thread(CollectGarbage).Start();
        var sampler = new Sampler(settings, settings.Detector, new I2sInput(settings), clock, mailbox, pins);
        if (settings.BrokerHost.Length > 0)
        {
            var publisher = new Publisher(settings, mailbox, new WifiBrokerLink(settings, authority), clock, store);
            new Thread(() => Publish(publisher)).Start();
        }

        Thread.CurrentThread.Priority = ThreadPriority.Highest;
        try
        {
            while (true)
            {
                sampler.Step();
            }
        }
        finally
        {
            mailbox.IsAdcOk = false;
            pins.Release();
        }
    }

    // Left alone, the runtime collects only when the heap is full, and then stops every thread for longer than the DMA
    // buffer lasts. A second's garbage takes a moment, and this thread gets its turn as sampling goes to sleep.
    private static void CollectGarbage()
    {
        while (true)
        {
            Thread.Sleep(CollectEveryMilliseconds);
            GC.Run(compactHeap: false);
        }
    }

    private static void Publish(Publisher publisher)
    {
        while (true)
        {
            string? failure = publisher.Step();
            if (failure != null)
            {
                Console.WriteLine("edgefreq: " + failure);
            }
        }
    }
}
