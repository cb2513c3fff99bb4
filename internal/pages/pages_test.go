package pages

import (
	"testing"
	"unsafe"
)

func TestMakeGivesZeroedArrays(t *testing.T) {
	for _, capacity := range []int{0, 10, hugePage / 8, hugePage} {
		array := Make[uint64](capacity/2, capacity)
		if len(array) != capacity/2 || cap(array) != capacity {
			t.Fatalf("asked for room for %d, got length %d and room for %d", capacity, len(array), cap(array))
		}
		for i, element := range array[:capacity] {
			if element != 0 {
				t.Fatalf("element %d of %d is %d", i, capacity, element)
			}
		}
	}
}

func TestAdviceCoversOnlyWholePagesOfTheArray(t *testing.T) {
	aligned := wholePages(make([]byte, 5*hugePage))
	if uintptr(unsafe.Pointer(&aligned[0]))%hugePage != 0 {
		t.Fatal("the pages are not aligned")
	}
	for _, c := range []struct{ start, end, pages int }{{0, hugePage, 1}, {1, hugePage + 1, 0}, {1, 4*hugePage - 1, 2}} {
		if got := len(wholePages(aligned[c.start:c.end])); got != c.pages*hugePage {
			t.Errorf("%+v: got %d bytes", c, got)
		}
	}
}

func TestFetchingPagesKeepsWhatTheyHold(t *testing.T) {
	PrepareHeap(8 * hugePage)
	array := Make[byte](4*hugePage, 4*hugePage)
	Expect(100 * hugePage)
	for i := range array {
		array[i] = byte(i)
	}
	populate(uintptr(unsafe.Pointer(&wholePages(array)[0])), hugePage)
	for i, element := range array {
		if element != byte(i) {
			t.Fatalf("element %d is %d", i, element)
		}
	}
	if prepared.start != prepared.end {
		t.Errorf("expecting more than was prepared leaves %#x to %#x", prepared.start, prepared.end)
	}
}
