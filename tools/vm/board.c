// SPDX-License-Identifier: MIT OR GPL-2.0
//
// A Raspberry Pi's header, for the virtual machine: a GPIO chip, and an SPI bus with an ADS131M08 on chip select 0 and
// an MCP3208 on chip select 1. An MCP3008 shares chip select 0, and answers the transfers of three bytes.
// It follows the datasheets, and shares nothing with the simulator in EdgeFreqDetect.Devices.
// The checks drive it through /sys/module/board/parameters. Never load it on a real machine.
#include <asm/unaligned.h>
#include <linux/delay.h>
#include <linux/gpio/driver.h>
#include <linux/hrtimer.h>
#include <linux/irq.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/random.h>
#include <linux/spi/spi.h>

#define LINES 54
#define DATA_READY_LINE 25

static uint millihertz = 50000;
module_param(millihertz, uint, 0644);

static bool unplugged;
module_param(unplugged, bool, 0644);

// Each line's level, and how often it has gone low. They start high, as the resistor of an active-low output holds them.
static uint levels[LINES] = { [0 ... LINES - 1] = 1 };
module_param_array(levels, uint, NULL, 0644);

static uint falls[LINES];
module_param_array(falls, uint, NULL, 0444);

static DEFINE_RAW_SPINLOCK(lock);

// ---- The grid. Like a real one it ignores NTP, so all its times are by the raw clock.

#define PEAK_CODE 6000000
#define PICOTURNS 1000000000000LL

static s64 phase_picoturns;
static s64 phase_at_ns;

// Bhaskara's approximation of the sine. Its error of 0.2% is a few odd harmonics, as the mains has.
static s32 sine(s64 picoturns)
{
	const s64 half = 1 << 19;
	s64 angle = picoturns * (2 * half) / PICOTURNS;
	s64 product = (angle % half) * (half - angle % half) >> 4;
	s32 height = 16 * product * PEAK_CODE / (5 * (half * half >> 4) - 4 * product);

	return angle < half ? height : -height;
}

static s32 voltage_at(s64 ns)
{
	s32 noise = (s32)(get_random_u32() % 2001) - 1000;

	phase_picoturns = (phase_picoturns + PICOTURNS + (ns - phase_at_ns) * millihertz) % PICOTURNS;
	phase_at_ns = ns;
	return sine(phase_picoturns) + noise;
}

// ---- The GPIO chip.

static bool is_output[LINES];
static bool is_data_ready_watched;

static int get_direction(struct gpio_chip *chip, uint line)
{
	return is_output[line] ? GPIO_LINE_DIRECTION_OUT : GPIO_LINE_DIRECTION_IN;
}

static int get_level(struct gpio_chip *chip, uint line)
{
	return levels[line];
}

static void set_level(struct gpio_chip *chip, uint line, int level)
{
	if (levels[line] && !level)
		falls[line]++;
	levels[line] = !!level;
}

static int make_input(struct gpio_chip *chip, uint line)
{
	is_output[line] = false;
	return 0;
}

static int make_output(struct gpio_chip *chip, uint line, int level)
{
	is_output[line] = true;
	set_level(chip, line, level);
	return 0;
}

static void mask_edges(struct irq_data *data)
{
	is_data_ready_watched = false;
}

static void unmask_edges(struct irq_data *data)
{
	is_data_ready_watched = data->hwirq == DATA_READY_LINE;
}

static int set_edge_type(struct irq_data *data, uint type)
{
	return 0;
}

static const struct irq_chip edges = {
	.name = "board",
	.irq_mask = mask_edges,
	.irq_unmask = unmask_edges,
	.irq_set_type = set_edge_type,
	.flags = IRQCHIP_IMMUTABLE,
	GPIOCHIP_IRQ_RESOURCE_HELPERS,
};

static struct gpio_chip header = {
	.label = "pinctrl-rp1",
	.owner = THIS_MODULE,
	.base = -1,
	.ngpio = LINES,
	.get_direction = get_direction,
	.direction_input = make_input,
	.direction_output = make_output,
	.get = get_level,
	.set = set_level,
};

static void pulse_data_ready(void)
{
	if (is_data_ready_watched && !unplugged)
		generic_handle_irq_safe(irq_find_mapping(header.irq.domain, DATA_READY_LINE));
}

// ---- The ADS131M08 (SBAS950B), at 4000 conversions a second.

#define CONVERSION_NS 250000
#define FRAME_BYTES 30
#define FIFO_DEPTH 2
#define MODE_REGISTER 2
#define STATUS_FOLLOWS (-1)

static struct {
	struct hrtimer timer;
	s64 next_conversion_ns;
	u16 registers[64];
	int response;
	s32 fifo[FIFO_DEPTH];
	int waiting;
	s32 last_read;
	bool is_being_read;
} ads;

static void ads_reset(void)
{
	memset(ads.registers, 0, sizeof(ads.registers));
	ads.registers[0] = 0x2805;
	ads.registers[MODE_REGISTER] = 0x0510;
	ads.registers[3] = 0xff0e;
	ads.waiting = 0;
	ads.response = 0xff28;
}

static void ads_drop_oldest(void)
{
	ads.fifo[0] = ads.fifo[1];
	ads.waiting--;
}

// Timers run on the clock that NTP bends, so each is set anew from the raw one.
static enum hrtimer_restart ads_convert(struct hrtimer *timer)
{
	s64 now_ns = ktime_get_raw_ns();
	bool has_converted = false;

	raw_spin_lock(&lock);
	for (; ads.next_conversion_ns <= now_ns; ads.next_conversion_ns += CONVERSION_NS) {
		if (ads.waiting == FIFO_DEPTH)
			ads_drop_oldest();
		ads.fifo[ads.waiting++] = voltage_at(ads.next_conversion_ns);
		has_converted = true;
	}
	raw_spin_unlock(&lock);

	// A conversion that ends during a read gives no edge.
	if (has_converted && !ads.is_being_read)
		pulse_data_ready();
	hrtimer_set_expires(timer, ktime_get() + (ads.next_conversion_ns - now_ns));
	return HRTIMER_RESTART;
}

static u16 crc16(const u8 *bytes, int length)
{
	u16 crc = 0xffff;

	for (int i = 0; i < length; i++) {
		crc ^= bytes[i] << 8;
		for (int bit = 0; bit < 8; bit++)
			crc = crc & 0x8000 ? (crc << 1) ^ 0x1021 : crc << 1;
	}
	return crc;
}

// A frame is ten words of three bytes: the response, eight samples and the CRC.
static void ads_answer(u8 *reply)
{
	u16 status = (ads.registers[MODE_REGISTER] & 0x700) | (ads.waiting ? 0xff : 0);

	put_unaligned_be16(ads.response == STATUS_FOLLOWS ? status : ads.response, reply);
	if (ads.waiting) {
		ads.last_read = ads.fifo[0];
		ads_drop_oldest();
	}
	for (int word = 1; word <= 8; word++)
		put_unaligned_be24(ads.last_read, reply + 3 * word);
	put_unaligned_be16(crc16(reply, 27), reply + 27);
}

static void ads_obey(const u8 *request)
{
	const u16 reset = 0x11, read_register = 5, write_register = 3;
	u16 command = get_unaligned_be16(request);
	int address = (command >> 7) & 63;

	ads.response = STATUS_FOLLOWS;
	if (command == reset) {
		ads_reset();
	} else if (command >> 13 == read_register) {
		ads.response = ads.registers[address];
	} else if (command >> 13 == write_register) {
		ads.registers[address] = get_unaligned_be16(request + 3);
		ads.response = 0x4000 | (address << 7);
	}
}

static void ads_exchange(const u8 *request, u8 *reply, uint wire_us)
{
	unsigned long flags;
	bool has_second;

	raw_spin_lock_irqsave(&lock, flags);
	ads_answer(reply);
	has_second = ads.waiting > 0;
	ads.is_being_read = true;
	raw_spin_unlock_irqrestore(&lock, flags);

	udelay(wire_us);

	raw_spin_lock_irqsave(&lock, flags);
	ads.is_being_read = false;
	ads_obey(request);
	raw_spin_unlock_irqrestore(&lock, flags);

	// The narrow pulse between two queued reads, of section 8.5.1.9.1.
	if (has_second)
		pulse_data_ready();
}

// ---- The MCP3208, with its input biased to mid-scale.

static void mcp_exchange(const u8 *request, u8 *reply, uint wire_us)
{
	const u8 start_single_ended = 0x06;
	const int ads_codes_per_code = 3200;
	unsigned long flags;
	int code;

	raw_spin_lock_irqsave(&lock, flags);
	code = 2048 + voltage_at(ktime_get_raw_ns()) / ads_codes_per_code;
	raw_spin_unlock_irqrestore(&lock, flags);
	if ((request[0] & 0xfe) == start_single_ended) {
		reply[1] = code >> 8;
		reply[2] = code;
	}
	udelay(wire_us);
}

// ---- The MCP3008, as on a power monitor's board: the voltage is on one input, and the others rest at their bias.

static void mcp3008_exchange(const u8 *request, u8 *reply, uint wire_us)
{
	const int voltage_input = 5, ads_codes_per_code = 12800;
	const u8 start = 0x01, single_ended = 0x80;
	int input = (request[1] >> 4) & 7;
	int code = 512 + get_random_u32() % 2;
	unsigned long flags;

	raw_spin_lock_irqsave(&lock, flags);
	if (input == voltage_input)
		code += voltage_at(ktime_get_raw_ns()) / ads_codes_per_code;
	raw_spin_unlock_irqrestore(&lock, flags);
	if (request[0] == start && (request[1] & single_ended)) {
		reply[1] = code >> 8;
		reply[2] = code;
	}
	udelay(wire_us);
}

// ---- The SPI bus.

static int transfer(struct spi_controller *bus, struct spi_device *device, struct spi_transfer *exchange)
{
	// As on a Raspberry Pi, a byte takes 9 clocks, and MISO reads low when nothing drives it.
	const uint driver_us = 10;
	uint wire_us = DIV_ROUND_UP(exchange->len * 9000, exchange->speed_hz / 1000);

	memset(exchange->rx_buf, 0, exchange->len);
	udelay(driver_us);
	if (unplugged)
		return 0;

	if (device->chip_select == 0 && exchange->len == FRAME_BYTES && (device->mode & SPI_MODE_X_MASK) == SPI_MODE_1)
		ads_exchange(exchange->tx_buf, exchange->rx_buf, wire_us);
	else if (device->chip_select == 0 && exchange->len == 3)
		mcp3008_exchange(exchange->tx_buf, exchange->rx_buf, wire_us);
	else if (device->chip_select == 1 && exchange->len == 3)
		mcp_exchange(exchange->tx_buf, exchange->rx_buf, wire_us);
	return 0;
}

static int __init add_bus(struct device *parent)
{
	// spidev binds only to names on its list.
	struct spi_board_info chip = { .modalias = "dh2228fv", .max_speed_hz = 125000000 };
	struct spi_controller *bus = spi_alloc_master(parent, 0);
	int error;

	bus->bus_num = 0;
	bus->num_chipselect = 2;
	bus->mode_bits = SPI_CPOL | SPI_CPHA | SPI_CS_HIGH;
	bus->transfer_one = transfer;
	error = spi_register_controller(bus);
	for (chip.chip_select = 0; !error && chip.chip_select < 2; chip.chip_select++)
		spi_new_device(bus, &chip);
	return error;
}

static int __init start(void)
{
	struct platform_device *board = platform_device_register_simple("board", -1, NULL, 0);

	header.parent = &board->dev;
	gpio_irq_chip_set_chip(&header.irq, &edges);
	header.irq.handler = handle_simple_irq;
	header.irq.default_type = IRQ_TYPE_NONE;

	ads_reset();
	phase_at_ns = ads.next_conversion_ns = ktime_get_raw_ns();
	hrtimer_init(&ads.timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_HARD);
	ads.timer.function = ads_convert;
	hrtimer_start(&ads.timer, ktime_get(), HRTIMER_MODE_ABS_HARD);
	return gpiochip_add_data(&header, NULL) ?: add_bus(&board->dev);
}

module_init(start);
MODULE_LICENSE("Dual MIT/GPL");
