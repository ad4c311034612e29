package device_test

import (
	"os"
	"testing"

	"moccad/device"
	"moccad/internal/testkit"
)

func TestTextOutsideAValueIsPassedOver(t *testing.T) {
	const text = `<device name="Android"> <item name="cpu.idle">3</item>; <item name="wifi.active">70</item> 9
		<array name="cpu.speeds"> kHz <value>500</value>, </array> <array name="cpu.active"> 1 <value>150</value></array> </device>`
	p, _, err := device.FromPowerProfile(text, "p.xml")
	testkit.Check(t, err)
	if p.CPUIdle != 3 || p.NetworkHigh != 70 || p.CPUActive != 150 {
		t.Errorf("got %+v", p)
	}

	published, err := os.ReadFile(testkit.Corpus(t, "faults/stray-text.xml"))
	testkit.Check(t, err)
	if p, _, err = device.FromPowerProfile(string(published), "p.xml"); err != nil || p.CPUIdle != 2 {
		t.Errorf("got %v mA, %v", p.CPUIdle, err)
	}
}
