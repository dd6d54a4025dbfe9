using System;
using System.Device.Gpio;
using System.Threading;

namespace EdgeFreqDetect.Firmware;

internal static class Program
{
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
        var settings = new FirmwareSettings(store.Read(FirmwareSettings.FileName) ?? throw new ArgumentException(FirmwareSettings.FileName + " is missing"));
        string? authority = settings.CaFile.Length == 0 ? null : store.Read(settings.CaFile) ?? throw new ArgumentException(settings.CaFile + " is missing");
        Console.WriteLine("edgefreq: sampling takes " + Json.Number(LoadCheck.Run(settings, clock), 0) + "% of the processor");

        Mailbox mailbox = Mailbox.Open(store);
        var gpio = new GpioController();
        var sampler = new Sampler(
            settings, new I2sInput(settings), clock, mailbox, OutputPin.Open(gpio, settings.UnderPin), OutputPin.Open(gpio, settings.OverPin), OutputPin.Open(gpio, settings.HeartbeatPin));
        if (settings.BrokerHost.Length > 0)
        {
            var publisher = new Publisher(settings, mailbox, new WifiBrokerLink(settings, authority), clock);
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
            sampler.ReleasePins();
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
