! Reads pairs of real(16) from the file named first, and writes each one's sum, difference, product and quotient to the second.
program arithmetic
  implicit none
  real(16) :: x, y
  character(4096) :: given, results
  integer :: status

  call get_command_argument(1, given)
  call get_command_argument(2, results)
  open (10, file=given, access='stream', status='old')
  open (11, file=results, access='stream', status='replace')
  do
    read (10, iostat=status) x, y
    if (status /= 0) exit
    write (11) x + y, x - y, x * y, x / y
  end do
end program
